"""No answer may contradict a scheme that is known to fit the question.

The schemes are rational, often reducible, and on the faces of their box."""
import json
import random
import unittest
from fractions import Fraction as F
from itertools import permutations

from finder import command, ends, find, main, worst_residual

# A and b of: backward Euler, midpoint, trapezoid, Radau IIA and IA, Lobatto IIIC, two SDIRKs,
# Heun, Lobatto IIIA and IIIB, Kutta.
CLASSICS = ["1; 1", "1/2; 1", "0 0; 1/2 1/2; 1/2 1/2", "5/12 -1/12; 3/4 1/4; 3/4 1/4",
            "1/4 -1/4; 1/4 5/12; 1/4 3/4", "1/2 -1/2; 1/2 1/2; 1/2 1/2", "1/4 0; 1/2 1/4; 1/2 1/2",
            "1 0; -1 1; 1/2 1/2", "0 0; 1 0; 1/2 1/2", "0 0 0; 5/24 1/3 -1/24; 1/6 2/3 1/6; 1/6 2/3 1/6",
            "1/6 -1/6 0; 1/6 1/3 0; 1/6 5/6 0; 1/6 2/3 1/6", "0 0 0; 1/2 0 0; -1 2 0; 1/6 2/3 1/6"]
SMALL = [F(x) for x in "0 0 0 1 1/2 1/2 1/4 1/3 2/3 3/4 -1/2 -1 2".split()]


def renumbered(rows, order):
    return [[row[j] for j in order] for row in [*(rows[i] for i in order), rows[-1]]]


def with_another_stage(rows, rng):
    """A dead stage or a copy of one. Its pole, which may be on the left, cancels."""
    s = len(rows) - 1
    wider = [row + [F(0)] for row in rows]
    if rng.random() < 0.5:
        return wider[:s] + [[rng.choice(SMALL) for _ in range(s + 1)], wider[s]]
    original = rng.randrange(s)
    wider.insert(s, wider[original][:])
    for row in wider:
        row[s] = rng.choice(SMALL)
        row[original] -= row[s]
    return wider


def random_scheme(rng):
    """The rows of A, and then b."""
    if rng.random() < 0.7:
        rows = [[F(x) for x in row.split()] for row in rng.choice(CLASSICS).split(";")]
        rows = with_another_stage(rows, rng) if len(rows) < 4 and rng.random() < 0.7 else rows
        stages = range(len(rows) - 1)
        return renumbered(rows, rng.sample(stages, len(stages))) if rng.random() < 0.4 else rows
    s, triangular = rng.choice([2, 3]), rng.random() < 0.6
    a = [[F(0) if triangular and j > i else rng.choice(SMALL) for j in range(s)] for i in range(s)]
    b, c = [F(0), F(0)] + [rng.choice(SMALL)] * (s - 2), [sum(row) for row in a]
    if c[0] != c[1]:
        b[1] = (F(1, 2) - c[0] - sum(w * (x - c[0]) for w, x in zip(b, c))) / (c[1] - c[0])
    b[0] = 1 - sum(b)
    return a + [b]


def true_flags(rows):
    *a, b = rows
    s = len(b)
    pairs = [(i, j) for i in range(s) for j in range(s)]
    table = json.dumps({"A": [[str(x) for x in row] for row in a], "b": [str(x) for x in b]})
    report = json.loads(command("rkverify", "-", "--json", input=table).stdout)
    m = {(i, j): b[i] * a[i][j] + b[j] * a[j][i] - b[i] * b[j] for i, j in pairs}
    dominant = all(2 * m[i, i] >= sum(abs(m[i, j]) for j in range(s)) for i in range(s))
    holds = {"explicit": all(a[i][j] == 0 for i, j in pairs if j >= i),
             "dirk": all(a[i][j] == 0 for i, j in pairs if j > i),
             "explicit-first-line": not any(a[0]),
             "singly-diagonal": len({a[i][i] for i in range(s)}) == 1,
             "stiffly-accurate": a[-1] == b,
             "a-stable": report["a_stable"] == "yes",
             "l-stable": report["l_stable"] == "yes",
             "symplectic": not any(m.values()),
             "algebraically-stable": dominant and min(b) >= 0,
             "symmetric": all(a[i][j] + a[-1 - i][-1 - j] == b[j] == b[-1 - j] for i, j in pairs)}
    return [f"--{name}" for name in holds if holds[name]]


def order_of(rows):
    *a, b = [[(x, x) for x in row] for row in rows]
    return max(p for p in range(1, 6) if worst_residual({"A": a, "b": b}, p) == 0)


def question(rows, rng):
    """Flags that the scheme meets, and its cost where they ask for a minimum."""
    s, nodes = len(rows) - 1, [sum(row) for row in rows[:-1]]
    values = {f"a[{i + 1}][{j + 1}]": rows[i][j] for i in range(s) for j in range(s)}
    values.update({f"b[{j + 1}]": rows[s][j] for j in range(s)})
    order = order_of(rows)
    flags = ["--stages", str(s), "--order", str(order), "--nodes", f"{min(nodes)}:{max(nodes)}",
             "--bound", str(max(abs(x) for x in values.values()))]
    flags += [flag for flag in true_flags(rows) if rng.random() < 0.75]
    names = rng.sample(sorted(values), len(values))
    for name in names[rng.randint(1, order + 2):]:
        flags += ["--fix", f"{name} = {values[name]}"]
    (x, u), (y, v) = ((name, values[name]) for name in names[:2])
    text, value = rng.choice([(x, u), (f"-{x}", -u), (f"{x}*{y}", u * v), (f"abs({x}) - {y}", abs(u) - v),
                              (f"{x}/(1 + {y}^2)", u / (1 + v * v)), (f"min({x}, {y})", min(u, v))])
    use = rng.choice(["--minimize", "=", "<=", None])
    if use == "--minimize":
        return flags + [use, text], value
    return flags + (["--require", f"{text} {use} {value}"] if use else []), None


def is_listed(rows, schemes):
    return any(all(ends(box)[0] <= x <= ends(box)[1] for row, boxes in
                   zip(renumbered(rows, order), scheme["A"] + [scheme["b"]]) for x, box in zip(row, boxes))
               for scheme in schemes for order in permutations(range(len(rows) - 1)))


class Planted(unittest.TestCase):
    def plant(self, seed):
        """Returns whether the answer said anything of the whole box."""
        rng = random.Random(seed)
        rows = random_scheme(rng)
        flags, cost = question(rows, rng)
        result = find("--threads 1 --time-limit 1", *flags)
        self.assertNotEqual(result["answer"], "none", flags)
        if result["complete"]:
            self.assertTrue(is_listed(rows, result["schemes"]), flags)
        if cost is not None:
            self.assertLessEqual(float(result["minimum"][0]), cost, flags)
        return result["answer"] == "schemes"

    def test_no_answer_loses_a_planted_scheme(self):
        self.assertGreater(sum(self.plant(seed) for seed in range(200)), 100)


if __name__ == "__main__":
    main()
