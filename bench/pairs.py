#!/usr/bin/env python3
"""Runs our pairs beside the record holders, and compares their work at equal global error.

Explicit pairs run on the non-stiff DETEST problems under one controller, and count evaluations.
Implicit ones run on stiff problems in SUNDIALS ARKODE, and count the steps tried. Exits with 1
where a target is missed.
"""

from __future__ import annotations

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from statistics import geometric_mean, linear_regression

from common import BIN, ROOT, SHARED
from design import read_designs
from diagram import Panel, draw

RIVALS = {"rkfind-6-5-4": "cash-karp", "rkfind-7-5-4": "tsitouras",
          "rkfind-7-5-4-wide": "tsitouras", "rkfind-8-6-4": "bogacki-shampine",
          "rkfind-9-6-5": "verner-6", "rkfind-10-7-6": "verner-7",
          "rkfind-13-8-7": "prince-dormand", "rkfind-sdirk-5-4-3": "sdirk-4",
          "rkfind-esdirk-6-4-3": "esdirk-4", "rkfind-esdirk-7-5-4": "esdirk-5"}
MOST_RATIOS = {"tsitouras": 1.0, "esdirk-4": 1.0}
REFERENCES = {"detest": "verner-9", "stiff": "esdirk-5"}
ERRORS = {"detest": [10.0**-k for k in range(4, 11)], "stiff": [10.0**-k for k in range(3, 8)]}
UNITS = {"detest": "evaluations", "stiff": "steps"}
NEIGHBOURS = 8

Runs = dict[str, list[tuple[float, float]]]  # of each problem: the logarithms of error and work


def build(driver: str, folder: Path) -> Path:
    source = ROOT / "bench" / "pairs" / f"{driver}.c"
    libraries = ["-lsundials_arkode"] if driver == "stiff" else []
    command = ["cc", "-O2", "-w", str(source), "-o", str(folder / driver), *libraries, "-lm"]
    if subprocess.run(command, capture_output=True).returncode != 0:
        subprocess.run([*command, "-lsundials_core"], check=True)  # since SUNDIALS 7
    return folder / driver


def as_input(programs: Path, scheme: str | Path, orders: tuple[int, int]) -> str:
    command = [programs / "rkexport", scheme, "--to", "json", "--digits", "25"]
    table = json.loads(subprocess.check_output(list(map(str, command))), parse_float=Fraction)
    rows = [*table["A"], table["b"], table["b_embedded"], table["c"]]
    entries = (Fraction(str(entry)) for row in rows for entry in row)
    numbers = " ".join(str(Decimal(x.numerator) / x.denominator) for x in entries)
    return f"{len(table['b'])} {orders[0]} {orders[1]} {numbers}\n"


@cache
def run(driver: Path, pairs: str) -> Runs:
    runs: Runs = defaultdict(list)
    for line in subprocess.check_output([driver], input=pairs, text=True).splitlines():
        problem, work, error = line.split()
        if 0 < float(error) < 1:
            runs[problem].append((math.log(float(error)), math.log(float(work))))
    return runs


def work_at(runs: list[tuple[float, float]], error: float) -> float:
    """From a line through the runs whose errors are nearest. It is not extended past the runs."""
    level = min(max(math.log(error), min(runs)[0]), max(runs)[0])
    errors, work = zip(*sorted(runs, key=lambda one: abs(one[0] - level))[:NEIGHBOURS])
    slope, intercept = linear_regression(errors, work)
    return math.exp(slope * level + intercept)


def compare(names: tuple[str, str], kind: str, both: tuple[Runs, Runs]) -> tuple[float, Panel]:
    """Prints a row of the table."""
    errors = ERRORS[kind]
    ratios = {problem: geometric_mean([work_at(runs, e) / work_at(both[1][problem], e)
                                       for e in errors]) for problem, runs in both[0].items()}
    ours, theirs = ([geometric_mean([work_at(runs, e) for runs in side.values()]) for e in errors]
                    for side in both)
    mean, worst = geometric_mean(ratios.values()), max(ratios, key=lambda name: ratios[name])
    print(f"| {names[0]} | {names[1]} | {mean:.2f} | {ours[0] / theirs[0]:.2f} |"
          f" {ours[-1] / theirs[-1]:.2f} | {sum(x > 1 for x in ratios.values())} of {len(ratios)} |"
          f" {worst} {ratios[worst]:.2f} |", flush=True)
    return mean, Panel(names, UNITS[kind], errors, (ours, theirs))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=BIN)
    parser.add_argument("--shared", type=Path, default=SHARED)
    parser.add_argument("--diagram", type=Path, help="write the SVG there")
    parser.add_argument("pairs", nargs="*", metavar="SCHEME=ROW", help="default: the bundled ones")
    options = parser.parse_args()
    designs = read_designs(options.shared)
    rivals = dict(pair.split("=") for pair in options.pairs) or RIVALS
    print("| ours | beside | work | at loose error | at tight error | problems lost | worst |")
    print("|---|---|--:|--:|--:|--:|---|")
    good, panels = True, []
    with tempfile.TemporaryDirectory() as scratch:
        drivers = {kind: build(kind, Path(scratch)) for kind in REFERENCES}
        for name, rival in rivals.items():
            row = designs[rival]
            kind = "detest" if "--explicit" in row.flags else "stiff"
            precise = designs[REFERENCES[kind]]
            reference = as_input(options.bin, precise.holder, precise.orders)
            ours, theirs = (run(drivers[kind], as_input(options.bin, one, row.orders) + reference)
                            for one in (name, row.holder))
            mean, panel = compare((name, rival), kind, (ours, theirs))
            good &= mean <= MOST_RATIOS.get(rival, math.inf)
            panels.append(panel)
    if options.diagram:
        options.diagram.write_text(draw(panels))
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
