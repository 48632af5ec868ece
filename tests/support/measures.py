"""The measures from their definitions, in fractions, for tests to hold enclosures against."""
import math
from collections import Counter
from fractions import Fraction as F
from functools import lru_cache

from finder import middle, trees


@lru_cache(None)
def facts(tree):
    """The size, the density and the symmetry."""
    size, density, symmetry = 1, 1, 1
    for child, count in Counter(tree).items():
        n, gamma, sigma = facts(child)
        size += count * n
        density *= gamma**count
        symmetry *= sigma**count * math.factorial(count)
    return size, size * density, symmetry


def dot(x, y):
    return sum(p * q for p, q in zip(x, y))


def misses(a, weights, order):
    @lru_cache(None)
    def stages(tree):
        return [math.prod(dot(row, stages(child)) for child in tree) for row in a]

    return {tree: dot(weights, stages(tree)) - F(1, facts(tree)[1]) for tree in trees(order)}


def norm(terms):
    return math.sqrt(sum((x / facts(tree)[2])**2 for tree, x in terms.items()))


def solve(matrix, right):
    rows = [[*row, x] for row, x in zip(matrix, right)]
    for k in range(len(rows)):
        rows[k:] = sorted(rows[k:], key=lambda row: -abs(row[k]))
        pivot = [x / rows[k][k] for x in rows[k]]
        rows = [pivot if i == k else [x - row[k] * y for x, y in zip(row, pivot)]
                for i, row in enumerate(rows)]
    return [row[-1] for row in rows]


def shifted(a, z):
    return [[(i == j) - z * x for j, x in enumerate(row)] for i, row in enumerate(a)]


def amplification(a, weights, z):
    return abs(1 + z * dot(weights, solve(shifted(a, z), [1] * len(a))))


def reach(holds):
    """How far from 0 a property holds, where it fails on no stretch shorter than the steps."""
    low = next((F(k - 1, 16) for k in range(1, 400) if not holds(F(k, 16))), math.inf)
    for k in range(5, 36 if low < math.inf else 0):
        low += F(1, 2**k) * holds(low + F(1, 2**k))
    return float(low)


def is_monotonic(a, b, r):
    whole = [[*row, 0] for row in [*a, b]]
    columns = [*zip(*whole), [1] * len(whole)]
    return all(x >= 0 for column in columns for x in solve(shifted(whole, -r), column))


def measures(a, b, order, second=None, second_order=0):
    leading = misses(a, b, order + 1)
    ratios = [1 + x * facts(tree)[1] for tree, x in leading.items()]
    entries = [x for row in [*a, b, second or [], map(sum, a)] for x in row]
    found = {"error": norm(leading), "residual": math.sqrt(sum(x * x for x in leading.values())),
             "max_coefficient": max(map(abs, entries)),
             "least_ratio": min(ratios), "greatest_ratio": max(ratios)}
    if second:
        own, other = (misses(a, row, second_order + 2) for row in (second, b))
        size = found["embedded_error"] = norm(misses(a, second, second_order + 1))
        found["estimator_b"] = norm(own) / size
        found["estimator_c"] = norm({tree: own[tree] - other[tree] for tree in own}) / size
    if any(x for i, row in enumerate(a) for x in row[i:]):
        for name, row in [("r_infinity", b), ("embedded_r_infinity", second)][:1 + bool(second)]:
            size = amplification(a, row, F(-10**14))
            found[name] = size if size < 1e6 else math.inf
    else:
        found["real_interval"] = reach(lambda x: amplification(a, b, -x) <= 1)
    return {name: float(value) for name, value in found.items()}


def table_of(scheme):
    """A, b and the second row of a scheme in rkfind's JSON."""
    a = [[middle(x) for x in row] for row in scheme["A"]]
    b, second = ([middle(x) for x in scheme.get(row) or []] for row in ("b", "b_embedded"))
    return a, b, second


def disagreements(enclosures, values):
    """The names whose enclosure misses the value, or is wide."""
    def agrees(lo, hi, value):
        slack = 1e-8 * abs(value) + 1e-9
        return lo == value if value == math.inf else value - slack <= lo <= hi <= value + slack

    return {name: (enclosures[name], value) for name, value in values.items()
            if not agrees(*map(float, enclosures[name]), value)}
