"""Every mix of the structure flags, up to three stages, against Singular's Groebner bases."""
import itertools
import re
import shutil
import subprocess
import unittest
from functools import lru_cache

from finder import command, entry, find, main, middle, skip, worst_residual

STRUCTURE = ["--dirk", "--explicit-first-line", "--singly-diagonal", "--stiffly-accurate"]
MIXES = [" ".join(mix) for k in range(5) for mix in itertools.combinations(STRUCTURE, k)]
MIXES += ["--explicit", "--explicit --stiffly-accurate"]
BOXES = [("", 4, 0, 1), ("--nodes -1:2", 4, -1, 2), ("--bound 1 --increasing-nodes", 1, 0, 1)]
SOLVE = """
LIB "solve.lib";
ideal G = slimgb(I); int d = dim(G); "dimension", d;
if (d == 0) {
  def R = solve(G, 20, 0, 60, "nodisplay"); setring R;
  int i; int j;
  for (i = 1; i <= size(SOL); i++) {
    "solution";
    for (j = 1; j <= size(SOL[i]); j++) { repart(number(SOL[i][j])), impart(number(SOL[i][j])); }
  }
}
quit;
"""


@lru_cache(None)
def singular(flags):
    """The complex dimension, and where that is 0 the real solutions."""
    system = command("rkfind", *flags.split(), "--emit", "singular").stdout
    names = re.search(r"ring r = 0, \((.*)\), dp", system).group(1).split(", ")
    try:
        output = subprocess.run(["Singular", "-q", "--no-rc"], input=system + SOLVE, text=True,
                                capture_output=True, check=True, timeout=2).stdout
    except subprocess.TimeoutExpired:
        print(f"not compared, as Singular needs too long: {flags}")
        return None, []
    assert "error" not in output, output
    solutions = []
    for block in output.split("solution\n")[1:]:
        values = [[float(x.strip("()")) for x in line.split()] for line in block.strip().splitlines()]
        if all(abs(imaginary) < 1e-12 for _, imaginary in values):
            solutions.append({re.sub(r"_(\d+)", r"[\1]", name): real for name, (real, _) in zip(names, values)})
    return int(re.search(r"dimension (-?\d+)", output).group(1)), solutions


def renumberings(scheme):
    for p in itertools.permutations(range(len(scheme["b"]))):
        yield {"A": [[scheme["A"][i][j] for j in p] for i in p],
               "b": [scheme["b"][i] for i in p], "c": [scheme["c"][i] for i in p]}


def matches(scheme, solution):
    return any(all(abs(middle(entry(other, name)) - value) < 1e-10 for name, value in solution.items())
               for other in renumberings(scheme))


def in_box(solution, stages, box):
    flags, bound, lo, hi = box
    nodes = [solution.get(f"c[{i + 1}]", 0) for i in range(stages)]
    return (all(lo - 1e-12 <= c <= hi + 1e-12 for c in nodes)
            and all(abs(x) <= bound + 1e-12 for name, x in solution.items() if name[0] != "c")
            and ("increasing" not in flags or all(y - x > 1e-12 for x, y in zip(nodes, nodes[1:]))))


class Sweep(unittest.TestCase):
    compared = 0

    def check(self, flags, stages, order, box):
        result = find(f"{flags} {box[0]}")
        self.assertNotEqual(result["answer"], "undecided")
        for scheme in result["schemes"]:
            self.assertTrue(scheme["proved"])
            self.assertLess(worst_residual(scheme, order), 1e-17)
        dimension, solutions = singular(flags)
        if dimension is None:
            return
        if dimension > 0:
            self.assertLessEqual(result["dimension"], dimension)
            self.assertTrue(result["answer"] == "family" or box[0], "a family misses the default box")
            return
        self.assertTrue(result["complete"])
        inside = [solution for solution in solutions if in_box(solution, stages, box)]
        for solution in inside:
            self.assertEqual(sum(matches(scheme, solution) for scheme in result["schemes"]), 1)
        for scheme in result["schemes"]:
            self.assertTrue(any(matches(scheme, solution) for solution in inside))
        self.compared += len(inside)

    def test_sweep(self):
        for stages, mix in itertools.product((1, 2, 3), MIXES):
            for order in range(1, 2 * stages + 2):
                flags = f"--stages {stages} --order {order} {mix}"
                for box in BOXES:
                    with self.subTest(f"{flags} {box[0]}"):
                        self.check(flags, stages, order, box)
                if singular(flags)[0] == -1:
                    break
        self.assertGreater(self.compared, 100)


if not shutil.which("Singular"):
    skip("Singular is not installed")
main()
