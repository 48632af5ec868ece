"""Searches at the edge of what can be proved. Undecided is allowed there, and a false claim is not."""
import re
import tempfile
import unittest
from fractions import Fraction
from itertools import permutations
from pathlib import Path

from finder import ends, find, main, sealed

HEUN = "--stages 2 --order 2 --explicit"
# One scheme, with the nodes 0.3269... and 0.9814..., that only Krawczyk's test reaches.
HIGH_DEGREE = "--stages 2 --order 3 --require c[1]^37+c[2]^37=1/2 --require a[1][1]=a[2][2]"
# It meets this with equality, which no enclosure shows.
ON_THE_EDGE = f"{HIGH_DEGREE} --require 2*c[1]^37+2*c[2]^37+a[1][1]>=1+a[2][2]"


class Edges(unittest.TestCase):
    def test_numberings_with_nearly_equal_nodes_leave_one_scheme(self):
        """The weights are 0, 1/3 and 2/3, in any of six orders."""
        diagonal = " ".join(f"--fix a[{i}][{j}]=0" for i, j in permutations((1, 2, 3), 2))
        for scale in ("1e-3", "1.8e-10", "1e-11"):
            nodes = " ".join(f"--fix c[{i}]={scale}*b[{i}]" for i in (1, 2, 3))
            result = find(f"--stages 3 --order 1 {diagonal} {nodes} --require b[1]*b[2]*b[3]=0 "
                          "--require b[1]^2+b[2]^2+b[3]^2=5/9")
            self.assertEqual((result["complete"], len(result["schemes"])), (True, 1), scale)

    def test_schemes_that_agree_to_many_digits_are_not_merged(self):
        result = find("--stages 1 --order 1 --require a[1][1]*(a[1][1]-1e-11)=0")
        self.assertEqual((result["complete"], len(result["schemes"])), (True, 2))

    def test_an_inequality_may_hold_with_equality(self):
        self.assertEqual(len(find(f"{HEUN} --require c[2]>=1/2 --fix c[2]=1/2")["schemes"]), 1)

    def test_a_scheme_that_may_fit_is_not_ruled_out(self):
        self.assertNotEqual(find(ON_THE_EDGE)["answer"], "none")
        result = find(f"{ON_THE_EDGE} --minimize c[1]")
        self.assertNotEqual(result["answer"], "none")
        self.assertLess(float(result["minimum"][0]), 0.327)

    def test_a_stalled_box_is_still_open_after_a_checkpoint(self):
        with tempfile.TemporaryDirectory() as folder:
            whole = find(f"{ON_THE_EDGE} --checkpoint {folder}/state")
            self.assertEqual(find(f"--resume {folder}/state")["answer"], whole["answer"])

    def test_a_box_from_another_plan_is_searched_in_every_case(self):
        flags = "--stages 2 --order 2 --dirk --fix a[2][2]=0 --fix b[1]=1/2 --require (c[1]-c[2])^2=1/4"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "state")
            whole = find(f"{flags} --checkpoint {path}")
            self.assertEqual((whole["complete"], len(whole["schemes"])), (True, 2))
            body = path.read_text().rpartition("checksum")[0]
            self.assertRegex(body, r"\nbox [1-9]")
            path.write_text(sealed(re.sub(r"\nbox \d+", "\nbox 0", re.sub(r"(\nplan \d+) \w+", r"\1 0", body))))
            self.assertEqual(find(f"--resume {path}"), whole)

    def test_a_cost_without_a_lower_bound_has_no_optimum(self):
        result = find("--stages 1 --order 1 --minimize -1/a[1][1]")
        self.assertEqual((result["answer"], result["minimum"][0]), ("undecided", "-inf"))

    def test_an_optimum_closes_its_gap_at_any_scale(self):
        for power in range(1, 6):
            result = find(f"--stages 1 --order 1 --time-limit 5 --minimize -(a[1][1]*1e99)^{power}")
            if result["answer"] == "undecided" and power > 3:  # beyond the doubles
                continue
            lo, hi = ends(result["minimum"])
            self.assertTrue(lo <= -10 ** (99 * power) <= hi <= lo * (1 - Fraction(1, 10**6)), power)


main()
