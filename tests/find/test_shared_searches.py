"""Every search of the public table gives its answer."""
import csv
import os
import unittest
from fractions import Fraction

from finder import ends, entry, find, main, skip, worst_residual

TABLE = os.path.join(os.environ["RK_SHARED_DIR"], "searches.tsv")


class Searches(unittest.TestCase):
    def check(self, row):
        result = find(row["flags"])
        if row["answer"] == "family":
            self.assertEqual((result["answer"], result["dimension"]), ("family", int(row["known as"][0])))
        else:
            self.assertTrue(result["complete"])
            self.assertEqual(len(result["schemes"]), int(row["answer"]))
        name, *values = row["value"].split()
        found = sorted(ends(entry(scheme, name)) for scheme in result["schemes"])
        self.assertEqual(len(found), len(values))
        for (lo, hi), value in zip(found, values):
            slack = Fraction(1, 10**20)
            self.assertTrue(lo - slack <= Fraction(value) <= hi + slack and hi - lo < 1e-18, value)
        for scheme in result["schemes"]:
            self.assertTrue(scheme["proved"])
            self.assertGreaterEqual(scheme["order"], int(row["flags"].split()[3]))
            self.assertLess(worst_residual(scheme, scheme["order"]), 1e-17)

    def test_every_row(self):
        with open(TABLE) as table:
            for row in csv.DictReader(table, delimiter="\t"):
                with self.subTest(row["flags"]):
                    self.check(row)


if not os.path.exists(TABLE):
    skip(f"no {TABLE}")
main()
