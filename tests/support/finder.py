"""Runs rkfind for the tests, and checks its schemes with nothing but fractions."""
import json
import os
import subprocess
import sys
import unittest
from fractions import Fraction
from functools import lru_cache

BIN = os.environ["RK_BIN"]
EXIT_CODES = {"schemes": 0, "family": 0, "none": 1, "undecided": 3}


def command(name, *arguments, **options):
    return subprocess.run([f"{BIN}/{name}", *arguments], capture_output=True, text=True, **options)


def find(flags, *more, **options):
    run = command("rkfind", "--json", *flags.split(), *more, **options)
    result = json.loads(run.stdout)
    assert run.returncode == EXIT_CODES[result["answer"]], (flags, run.returncode, run.stderr)
    return result


def ends(interval):
    return Fraction(interval[0]), Fraction(interval[1])


def middle(interval):
    return sum(ends(interval)) / 2


def entry(scheme, name):
    letter, *indices = name.replace("]", "").split("[")
    value = scheme["A" if letter == "a" else letter]
    for index in indices:
        value = value[int(index) - 1]
    return value


@lru_cache(None)
def trees(order):
    """Each tree is the sorted tuple of its children."""
    if order == 1:
        return [()]
    return sorted({tuple(sorted(stem + (branch,))) for k in range(1, order)
                   for stem in trees(k) for branch in trees(order - k)})


def worst_residual(scheme, order, row="b"):
    a = [[middle(x) for x in line] for line in scheme["A"]]

    @lru_cache(None)
    def weigh(tree):
        vector, size, density = [1] * len(a), 1, 1
        for child in tree:
            inner, child_size, child_density = weigh(child)
            vector = [v * sum(x * y for x, y in zip(line, inner)) for v, line in zip(vector, a)]
            size, density = size + child_size, density * child_density
        return vector, size, density * size

    return max(abs(sum(middle(b) * v for b, v in zip(scheme[row], weigh(tree)[0]))
                   - Fraction(1, weigh(tree)[2]))
               for k in range(1, order + 1) for tree in trees(k))


def sealed(body):
    """A checkpoint's text, with its checksum."""
    value = 0xCBF29CE484222325
    for byte in body.encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{body}checksum {value:016x}\n"


def skip(reason):
    print(f"skipped: {reason}")
    sys.exit(77)


def main():
    unittest.main(module="__main__")
