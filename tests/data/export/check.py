"""Checks exported code against a scheme's entries to 60 digits.

Usage: check.py REFERENCE.json MODULE.py PRINTED...
Each PRINTED file holds the name, and then A by rows, b and c, one number a line.
"""

import json
import runpy
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any


def flatten(scheme: dict[str, Any], suffix: str = "") -> list[Any]:
    matrix = [entry for row in scheme["A" + suffix] for entry in row]
    return matrix + list(scheme["b" + suffix]) + list(scheme["c" + suffix])


def main(reference_path: str, module_path: str, *printed_paths: str) -> None:
    reference = json.loads(Path(reference_path).read_text("utf-8"), parse_float=Fraction)
    precise = flatten(reference)
    nearest = [float(entry) for entry in precise]

    module = runpy.run_path(module_path)
    assert module["name"] == reference["name"], module["name"]
    assert flatten(module) == nearest
    if "A_exact" in module:
        assert sum(module["b_exact"]) == 1
        for exact, entry in zip(flatten(module, "_exact"), precise):
            assert abs(exact - entry) < Fraction(1, 10**55)

    for path in printed_paths:
        name, *numbers = Path(path).read_text("utf-8").splitlines()
        assert name == reference["name"], (path, name)
        assert [float(number) for number in numbers] == nearest, path


if __name__ == "__main__":
    main(*sys.argv[1:])
