"""Searches whose answers are known from theory, through the command."""
import json
import os
import unittest
from fractions import Fraction

from finder import command, ends, entry, find, main, middle, worst_residual

SPECS = os.path.join(os.environ["RK_SOURCE_DIR"], "specs")


def holds(interval, value):
    lo, hi = ends(interval)
    return lo <= Fraction(value) <= hi


class Complete(unittest.TestCase):
    def count(self, flags, *more):
        result = find(flags, *more)
        self.assertTrue(result["complete"], flags)
        self.assertTrue(all(scheme["proved"] for scheme in result["schemes"]))
        return len(result["schemes"])

    def test_s3o4_lies_in_the_published_intervals(self):
        (scheme,) = find(f"{SPECS}/s3o4.spec")["schemes"]
        published = {"c[1]": ("0.161097956659", "0.161097956662"), "a[1][1]": ("0.10566243267", "0.10566243271"),
                     "a[1][3]": ("-0.11741948269", "-0.11741948258"), "a[2][1]": ("0.48209962204", "0.48209962210"),
                     "b[1]": ("0.388545388337", "0.388545388375"), "b[2]": ("0.505792178956", "0.505792178965")}
        for name, interval in published.items():
            self.assertTrue(all(holds(interval, end) for end in entry(scheme, name)), name)

    def test_the_best_member_of_a_family_may_have_a_higher_order(self):
        result = find("--stages 3 --order 4 --stiffly-accurate")
        self.assertEqual((result["answer"], result["dimension"], result["complete"]), ("family", 2, False))
        self.assertEqual(result["schemes"][0]["order"], 5)
        self.assertTrue(holds(entry(result["schemes"][0], "b[3]"), "1/9"))

    def test_the_box_is_closed_and_exact(self):
        radau = "--stages 2 --order 3 --stiffly-accurate"
        tiny = "1e-30"
        self.assertEqual(self.count(f"{radau} --bound 3/4 --nodes 1/3:1"), 1)
        self.assertEqual(self.count(f"{radau} --bound 3/4-{tiny}"), 0)
        self.assertEqual(self.count(f"{radau} --nodes 1/3+{tiny}:1"), 0)
        self.assertEqual(self.count(radau, "--require", "b[1] > 3/4"), 0)
        self.assertEqual(self.count(radau, "--require", "b[1] >= 3/4"), 1)

    def test_a_near_miss_is_not_a_scheme(self):
        for miss in ("1e-9", "1e-13", "1e-17", "1e-40"):
            result = find("--stages 2 --order 4", "--fix", f"a[1][1] = 1/4 + {miss}")
            self.assertEqual(result["answer"], "none", miss)

    def test_two_schemes_close_together_are_both_found(self):
        for gap in ("1e-3", "1e-6", "1e-9"):
            equation = f"(c[2] - 1/2)*(c[2] - 1/2 - {gap}) = 0"
            self.assertEqual(self.count("--stages 2 --order 2 --explicit", "--require", equation), 2, gap)

    def test_a_multiple_root_is_one_scheme(self):
        for equation in ("(b[2] - 1)^2 = 0", "(c[2] - 1/2)^8 = 0", "(b[1]*c[2])^12 = 0",
                         "(b[2] - 1)^2 + (a[2][1] - 1/2)^4 = 0"):
            self.assertEqual(self.count("--stages 2 --order 2 --explicit", "--require", equation), 1, equation)

    def test_an_equation_whose_slope_squared_overflows_is_solved(self):
        result = find("--stages 3 --order 3 --explicit", "--fix", "1e99*(1e99*(c[2]-1/2))=0")
        self.assertEqual(result["answer"], "family")
        self.assertTrue(holds(entry(result["schemes"][0], "c[2]"), "1/2"))

    def test_renumbered_stages_are_one_scheme(self):
        self.assertEqual(self.count("--stages 2 --order 4", "--require", "b[1] > 0"), 1)
        (scheme,) = find("--stages 3 --order 6", "--require", "b[1] > 0")["schemes"]
        self.assertEqual(scheme["c"], sorted(scheme["c"], key=middle))

    def test_an_embedded_row_that_must_equal_the_weights_is_refused(self):
        self.assertEqual(self.count("--stages 2 --order 3 --embedded-order 2"), 0)

    def test_butchers_barriers(self):
        self.assertEqual(self.count(f"{SPECS}/butcher-barrier.spec --nodes -10:10 --bound 1000"), 0)
        self.assertEqual(self.count("--stages 7 --order 7 --explicit"), 0)
        self.assertEqual(find("--stages 6 --order 5 --explicit")["answer"], "family")

    def test_the_answer_depends_on_neither_threads_nor_instructions(self):
        for flags in ("--stages 4 --order 6 --stiffly-accurate --singly-diagonal", "--stages 4 --order 4 --explicit",
                      "--stages 3 --order 5 --singly-diagonal --nodes -1:2", f"{SPECS}/erk33.spec"):
            results = [find(f"{flags} --threads {threads}", env={**os.environ, "RKFIND_ISA": isa})
                       for threads, isa in ((1, "portable"), (1, "avx2"), (3, "avx512"))]
            self.assertNotEqual(results[0]["answer"], "undecided")
            self.assertEqual(results[0], results[1], flags)
            self.assertEqual(results[0], results[2], flags)

    def test_the_output_verifies(self):
        for flags in ("--stages 3 --order 4 --dirk --singly-diagonal --nodes -1:2", "--stages 4 --order 8",
                      "--stages 3 --order 4 --stiffly-accurate", f"{SPECS}/s3o4.spec", f"{SPECS}/erk33.spec"):
            found = find(flags)["schemes"]
            run = command("rkverify", "-", "--json", input=command("rkfind", *flags.split()).stdout)
            reports = [json.loads(line) for line in run.stdout.splitlines()]
            self.assertEqual([(r["order"], r["exact"]) for r in reports], [(s["order"], True) for s in found])


class Optima(unittest.TestCase):
    def check(self, flags, minimum, order, nodes, *more):
        result = find(flags, *more)
        lo, hi = ends(result["minimum"])
        rounding = Fraction(1, 10**14) if "." in minimum else 0
        self.assertEqual(result["answer"], "schemes")
        self.assertTrue(lo - rounding <= Fraction(minimum) <= hi + rounding, result["minimum"])
        self.assertLessEqual(hi - lo, abs(hi) / 10**6)
        (scheme,) = result["schemes"]
        self.assertEqual((scheme["proved"], scheme["order"]), (True, order))
        self.assertLess(worst_residual(scheme, order), 1e-17)
        for found, node in zip(scheme["c"], nodes):
            self.assertAlmostEqual(float(middle(found)), node, delta=1e-4)

    def test_the_known_minima(self):
        self.check(f"{SPECS}/ralston.spec", "1/6", 2, [0, 2 / 3])
        self.check(f"{SPECS}/radau-by-optimisation.spec", "0", 3, [1 / 3, 1])
        self.check(f"{SPECS}/erk33.spec", "0.04522096795223", 3, [0, 0.4654987, 0.8014820])
        self.check(f"{SPECS}/erk33.spec --minimize error", "0.04180907638316", 3, [0, 0.4965050, 0.7517475])
        self.check(f"{SPECS}/erk44.spec", "0.01197745053729", 4, [0, 0.3577394, 0.5914896, 1])

    def test_a_tighter_gap_closes_too(self):
        lo, hi = ends(find(f"{SPECS}/erk33.spec --gap 1e-11")["minimum"])
        self.assertTrue(0.04522096795223 * (1 - 2e-11) < lo < hi < lo * (1 + 1e-11))

    def test_minima_on_a_bound_or_a_constraint(self):
        heun = "--stages 2 --order 2 --explicit"
        self.check(heun, "1/8", 2, [0, 1 / 8], "--minimize", "c[2]")
        self.check(heun, "-1/2", 2, [0, 1], "--minimize", "-b[1]")
        self.check(heun, "1/2", 2, [0, 1 / 2], "--minimize", "c[2]", "--require", "b[1] >= 0")

    def test_the_best_of_finitely_many(self):
        self.check("--stages 2 --order 3 --dirk --singly-diagonal", "-0.78867513459481", 3, [0.7886751, 0.2113249],
                   "--minimize", "-a[1][1]")

    def test_no_scheme_has_no_minimum(self):
        result = find("--stages 3 --order 4 --explicit --minimize error")
        self.assertEqual((result["answer"], result["complete"], "minimum" in result), ("none", True, False))

    def test_a_time_limit_leaves_bounds_and_a_scheme(self):
        result = find("--stages 6 --order 5 --explicit --minimize error --time-limit 2")
        self.assertEqual((result["answer"], result["cause"]), ("undecided", "time limit"))
        self.assertLess(float(result["minimum"][0]), float(result["minimum"][1]))
        self.assertLess(float(result["minimum"][0]), 6e-4)  # what --first finds

    def test_the_bundled_erk33_is_the_optimum(self):
        table = json.loads(command("rkexport", "erk33", "--to", "json", "--digits", "30").stdout)
        u, v = (Fraction(str(x)) for x in table["c"][1:])
        cost = ((u + v) / 3 - u * v / 2 - Fraction(1, 4)) ** 2 + (v / 6 - Fraction(1, 8)) ** 2
        cost += (u / 6 - Fraction(1, 12)) ** 2 + Fraction(1, 24) ** 2
        self.assertAlmostEqual(float(cost) ** 0.5, 0.04522096795223, delta=1e-14)


main()
