"""Measures in constraints and costs, --best and --from, as a user meets them."""
import json
import math
import os
import pty
import random
import signal
import subprocess
import unittest
from fractions import Fraction as F

from finder import BIN, command, ends, entry, find, main, middle, worst_residual
from measures import amplification, disagreements, measures, misses, table_of

EXPLICIT_2 = "--stages 2 --order 2 --explicit"
BRIEFLY = "--best --time-limit 1"


class Searches(unittest.TestCase):
    def measure(self, result, order, second_order=0):
        """The first scheme's measures, once it and the printed ones are checked."""
        scheme = result["schemes"][0]
        a, b, second = table_of(scheme)
        self.assertTrue(scheme["proved"])
        self.assertLess(worst_residual(scheme, order), 1e-16)
        values = measures(a, b, order, second, second_order)
        finite = {name: x for name, x in values.items() if "infinity" not in name}
        self.assertEqual(disagreements(scheme["measures"], finite), {})
        return values

    def test_best_meets_each_constraint(self):
        result = find(f"--stages 5 --order 4 --explicit --embedded-order 3 {BRIEFLY}", "--require",
                      "real_interval >= 3.6 and estimator_b + estimator_c <= 3", "--require",
                      "MAX_COEFFICIENT < 1.5")
        values = self.measure(result, 4, 3)
        self.assertGreater(values["real_interval"], 3.6 - 1e-9)
        self.assertLess(values["estimator_b"] + values["estimator_c"], 3 + 1e-9)
        self.assertLess(values["max_coefficient"], 1.5)
        self.assertAlmostEqual(float(middle(result["cost"])), values["error"], 14)
        self.assertFalse(result["complete"] or "minimum" in result)

    def test_optima_of_measures(self):
        """With two stages, the misses are c/2 - 1/3 and -1/6, and the entries c and 1/(2c)."""
        for flag, cost, value in [("minimize", "max_coefficient", math.sqrt(0.5)),
                                  ("minimize", "6*error + 1", 2), ("maximize", "b[1]", 0.5),
                                  ("minimize", "greatest_ratio", 3 / 16)]:
            lo, hi = ends(find(EXPLICIT_2, f"--{flag}", cost)[f"{flag[:5]}um"])
            self.assertTrue(lo <= value <= hi and hi - lo < 1e-5, (cost, lo, hi))

    def test_a_limit_may_be_met_exactly_or_not_at_all(self):
        self.assertEqual(find(EXPLICIT_2, "--require", "error < 0.16")["answer"], "none")
        self.assertEqual(find(EXPLICIT_2, "--require", "real_interval >= 2.1")["answer"], "none")
        result = find(EXPLICIT_2, "--fix", "greatest_ratio = 1", "--fix", "c[2] = 2/3")
        self.assertTrue(result["complete"] and result["schemes"][0]["proved"])
        result = find(EXPLICIT_2, "--require", "greatest_ratio < 1", "--fix", "c[2] = 2/3")
        self.assertEqual(result["answer"], "none")

    def test_an_infinite_measure_exceeds_whatever_it_is_compared_with(self):
        gauss = "--stages 2 --order 4"
        for flags, name in [(gauss, "real_interval"), (gauss, "imaginary_interval"),
                            ("--stages 2 --order 1 --dirk --fix a[1][1]=0 --fix a[2][2]=1/2"
                             " --fix c[2]=1 --fix b[1]=2", "r_infinity")]:
            for other in ("3", "2*sqrt(2)", "-1", "b[1]", "error"):
                for more in ([], ["--minimize", "error"]):
                    found = find(f"{flags} --time-limit 1", "--require", f"{name}>{other}", *more)
                    self.assertIn(found["answer"], ["schemes", "undecided"][:1 + bool(more)],
                                  (name, other, more))
                self.assertEqual(find(flags, "--require", f"{other} >= {name}")["answer"], "none")

    def test_no_limit_loses_a_scheme_that_meets_it_or_admits_one_that_fails(self):
        rng = random.Random(1)
        for k in range(6):
            a = [[F(rng.randrange(1, 9), 17) * (j < i + k % 2) for j in range(2)] for i in range(2)]
            b, second = ([x, 1 - x] for x in (F(rng.randrange(1, 9), 19), F(-1, 7)))
            fixed = " and ".join([f"a[2][1] = {a[1][0]} and b[1] = {b[0]} and b_embedded[1] = -1/7",
                                  f"a[1][1] = {a[0][0]} and a[2][2] = {a[1][1]}"])
            flags = f"--stages 2 --order 1 --embedded-order 1 --{'dirk' if k % 2 else 'explicit'}"
            for name, value in measures(a, b, 1, second, 1).items():
                side, sign = rng.choice([1, -1]), rng.choice(["<=", ">="])
                left = rng.choice([name, f"2*{name} - {name}"])
                limit = f"{left} {sign} {value + side * 1e-4:.8f}"
                answer = find(flags, "--fix", fixed, "--require", limit)["answer"]
                self.assertEqual(answer, "schemes" if (side > 0) == (sign == "<=") else "none",
                                 (fixed, limit))

    def test_the_default_estimator_is_sound(self):
        for how in ("--first", BRIEFLY):
            result = find(f"--stages 5 --order 4 --explicit --fsal --embedded-order 3 {how}")
            values = self.measure(result, 4, 3)
            self.assertLess(max(values["estimator_b"], values["estimator_c"]), 2)
            a, _, second = table_of(result["schemes"][0])
            self.assertGreater(min(map(abs, misses(a, second, 4).values())), 1e-6)

    def test_the_second_row_of_a_stable_scheme_is_stable(self):
        result = find("--stages 5 --order 3 --esdirk --stiffly-accurate --l-stable --stage-order 2"
                      " --embedded-order 2 --first")
        scheme = result["schemes"][0]
        a, _, second = table_of(scheme)
        self.assertTrue(not any(a[0]) and len({a[i][i] for i in range(1, 5)}) == 1)
        self.assertLess(float(scheme["measures"]["embedded_r_infinity"][1]), 0.51)
        for k in range(-20, 60):
            self.assertLess(amplification(a, second, 1j * 1.2**k), 1 + 1e-9)

    def test_rows_of_equal_order_differ(self):
        for how in ("", "--first", BRIEFLY):
            scheme = find(f"--stages 3 --order 2 --explicit --embedded-order 2 {how}")["schemes"][0]
            _, b, second = table_of(scheme)
            self.assertGreater(max(abs(x - y) for x, y in zip(b, second)), 1e-2)
        self.assertEqual(find(f"{EXPLICIT_2} --embedded-order 2")["answer"], "none")

    def test_from_is_no_worse_in_any_measure(self):
        result = find("--from dormand-prince --time-limit 2")
        before, after = result["from"]["measures"], self.measure(result, 5, 4)
        for name in ("error", "estimator_b", "estimator_c", "max_coefficient"):
            self.assertLess(after[name], float(before[name][1]) * (1 + 1e-8), name)
        self.assertGreater(after["real_interval"], float(before["real_interval"][0]) - 1e-8)
        self.assertEqual(middle(entry(result["schemes"][0], "b[7]")), 0)

    def test_from_reads_a_rounded_table_and_prints_both_columns(self):
        table = command("rkexport", "ralston", "--to", "csv", "--digits", "12").stdout
        run = command("rkfind", "--from", "-", "--time-limit", "0.5", input=table)
        self.assertRegex(run.stdout, r"before +after\n# +error +0.1666667 +0.166666")

    def test_from_gains_where_the_order_fixes_the_stability_function(self):
        self.assertLess(self.measure(find("--from ssprk3 --time-limit 1"), 3)["error"], 0.042)

    def test_ctrl_c_prints_the_best_scheme(self):
        screen, terminal = pty.openpty()
        flags = "--stages 4 --order 4 --explicit --best --time-limit 800 --json"
        with subprocess.Popen([f"{BIN}/rkfind", *flags.split()], stdout=subprocess.PIPE,
                              stderr=terminal) as process:
            os.close(terminal)
            while b"best cost 0.0119" not in os.read(screen, 4096):
                pass
            process.send_signal(signal.SIGINT)
            result = json.load(process.stdout)
        self.assertEqual(process.returncode, 0)
        self.assertLess(self.measure(result, 4)["error"], 0.0119775 * 1.001)

    def test_refusals_take_one_line(self):
        for flags, cause in [("--minimize estimator_b", "needs --embedded-order"),
                             ("--require r_infinity<=1", "does not apply to explicit"),
                             ("--maximize real_intervall", "did you mean real_interval?"),
                             ("--require speed>1", "unknown name 'speed'"),
                             ("--minimize error --maximize ssp", "cannot go together"),
                             ("--best --first", "cannot go with --best"),
                             ("--best --checkpoint unwritten", "takes no checkpoint"),
                             ("--require ssp>=1 --emit singular", "no measure"),
                             ("--from rk4", "has 4 stages"), ("--pick 2", "needs --from")]:
            run = command("rkfind", *f"{EXPLICIT_2} {flags}".split())
            self.assertEqual((run.returncode, run.stdout), (2, ""), flags)
            self.assertEqual(run.stderr.count("\n"), 1, flags)
            self.assertIn(cause, run.stderr)


main()
