"""rkverify's measures agree with their definitions."""
import json
import os
import random
import re
import unittest
from fractions import Fraction as F
from pathlib import Path

from finder import command, main
from measures import amplification, disagreements, is_monotonic, measures, misses, norm, reach


def random_pair(rng, diagonal):
    """Two rows that sum to 1, on a triangular matrix."""
    s = rng.randrange(2, 6)
    least = rng.choice([1, -6])
    a = [[F(rng.randrange(least, 12) or 1, 17) * (j < i) for j in range(s)] for i in range(s)]
    for i in range(s):
        a[i][i] = F(rng.randrange(1, 9), 23) * diagonal
    rows = [[F(rng.randrange(1, 40)) for _ in range(s)] for _ in range(2)]
    return a, *([x / sum(row) for x in row] for row in rows)


def report_of(a, b, second):
    table = json.dumps({"A": a, "b": b, "b_embedded": second}, default=str)
    return json.loads(command("rkverify", "-", "--json", input=table).stdout)


def bundled(name):
    text = command("rkexport", name, "--to", "json", "--digits", "45").stdout
    table = json.loads(text, parse_float=F)
    *a, b, second = ([F(x) for x in row] for row in [*table["A"], table["b"], table["b_embedded"]])
    return a, b, second


class Measures(unittest.TestCase):
    def test_random_pairs(self):
        rng = random.Random(1)
        for k in range(40):
            a, b, second = random_pair(rng, diagonal=k % 2)
            report = report_of(a, b, second)
            values = measures(a, b, report["order"], second, report["embedded_order"])
            if k % 2 == 0:
                values["ssp"] = reach(lambda r: is_monotonic(a, b, r))
            self.assertEqual(disagreements(report["measures"], values), {}, (a, b, second))

    def test_bundled_pairs(self):
        for name in ("bogacki-shampine", "dormand-prince", "sdirk-5-4"):
            a, b, second = bundled(name)
            report = json.loads(command("rkverify", name, "--json").stdout)
            values = measures(a, b, report["order"], second, report["embedded_order"])
            if name == "bogacki-shampine":
                values["imaginary_interval"] = reach(
                    lambda y: amplification(a, b, 1j * float(y)) <= 1)
            self.assertEqual(disagreements(report["measures"], values), {}, name)

    def test_our_pairs_meet_the_limits_of_their_specs(self):
        specs = list(Path(os.environ["RK_SOURCE_DIR"], "specs", "pairs").glob("*.spec"))
        self.assertGreater(len(specs), 5)
        for spec in specs:
            text = spec.read_text()
            keys = dict(re.findall(r"^([a-z-]+): ([0-9.]+)$", text, re.MULTILINE))
            a, b, second = bundled(spec.stem)
            orders = int(keys["order"]), int(keys["embedded-order"])
            for row, order in zip((b, second), orders):
                self.assertLess(max(norm(misses(a, row, k + 1)) for k in range(order)), 1e-35)
            values = measures(a, b, orders[0], second, orders[1])
            report = json.loads(command("rkverify", spec.stem, "--json").stdout)
            self.assertTrue(report["exact"] and report["embedded_exact"])
            self.assertEqual(disagreements(report["measures"], values), {}, spec.stem)
            self.assertLessEqual(values["max_coefficient"], float(keys["bound"]))
            for name, side, limit in re.findall(r"(\w+) ([<>])= ([0-9.]+)", text):
                room = (float(limit) - values[name]) * (1 if side == "<" else -1)
                self.assertGreater(room, -1e-9, (spec.stem, name))

    def test_only_those_that_apply_are_given(self):
        given = json.loads(command("rkverify", "rk4", "--json").stdout)["measures"]
        self.assertFalse({"estimator_b", "embedded_error", "r_infinity"} & set(given))

    def test_several_schemes_end_on_a_table(self):
        head, first, second = (line.split() for line in command(
            "rkverify", "rk4", "dormand-prince").stdout.splitlines()[-3:])
        self.assertEqual(head[:5], ["stages", "order", "error", "estimator_b", "estimator_c"])
        self.assertEqual(first[:5], ["4", "4", "0.0145", "-", "-"])
        self.assertEqual(second[:5], ["7", "5(4)", "0.0003991", "1.542", "1.665"])
        self.assertNotIn("stages  order", command("rkverify", "rk4").stdout)


main()
