#!/usr/bin/env python3
"""Runs the Hermite filters at the orders and steps of their paper, beside its widths.

The figures are those of Janssen, Van Hentenryck and Deville, "Optimal Pruning in Parametric
Differential Equations", tables 4 to 6. Exits with 1 where a width is over three times theirs.
"""

from __future__ import annotations

import argparse
import json
import math
import sys
from pathlib import Path

from common import BIN, ROOT, fastest

MOST_WIDTH_RATIO = 3.0

# By problem and filter: each step, with the paper's width.
PAPER = """
brus 3,3 0.1:1.2e-3 0.075:2.4e-5 0.05:4.9e-7 0.025:2.7e-9 0.0125:1.7e-11 0.01:3.5e-12
brus 4,4 0.1:9.9e-5 0.075:1.1e-6 0.05:5.0e-9 0.025:3.2e-12
brus 5,5 0.1:1.6e-5 0.075:7.6e-8 0.05:9.4e-11
brus 7,7 0.1:5.2e-7 0.075:4.7e-10
brus 8,8 0.1:1.1e-7 0.075:4.0e-11
lor 4,4 0.01:5.0e-5 0.02:1.0e-1 0.0175:1.8e-2 0.015:3.0e-3 0.0125:4.6e-4 0.0075:3.1e-6
lor 3,3 0.0125:3.2e-1 0.01:4.5e-2 0.0075:4.9e-3 0.005:2.6e-4 0.0025:2.0e-6
lor 7,7 0.03:2.4e-3 0.0275:3.6e-4 0.025:5.3e-5 0.0225:6.2e-6
2bp 3,3 0.1:7.6e-4 0.075:3.7e-5 0.05:1.2e-6 0.025:4.5e-9
2bp 4,4 0.125:7.4e-5 0.1:3.0e-6 0.075:8.5e-8 0.05:9.2e-10
2bp 7,7 0.15:5.6e-7 0.125:9.7e-10
vdp 3,3 0.04:5.8e-3 0.03:3.8e-5 0.02:9.6e-7 0.01:5.3e-9 0.005:3.8e-11 0.0025:2.6e-13
vdp 4,4 0.04:4.0e-5 0.03:5.1e-7 0.02:4.5e-9 0.01:4.7e-12
vdp 5,5 0.04:2.1e-6 0.03:1.6e-8 0.02:3.9e-11
bio 3,3 0.0075:2.0e-6 0.005:3.4e-9 0.0025:9.2e-12
bio 4,4 0.0075:7.6e-7 0.005:1.3e-10 0.0025:3.3e-14
oreg 3,3 0.015:2.2e-4 0.01:1.1e-5 0.0075:1.4e-6 0.005:7.9e-8
oreg 4,4 0.025:3.4e-4 0.02:1.6e-5 0.015:7.6e-7 0.01:1.9e-8 0.0075:1.4e-9
gri 6,6 0.04:2.1e-7 0.03:2.2e-9 0.02:5.4e-12 0.01:3.8e-16
gri 8,8 0.06:4.0e-7 0.05:6.2e-9 0.04:6.1e-11 0.03:2.1e-13 0.02:1.5e-16
d1 8,8 0.11:1.3e-6 0.1:1.4e-7 0.09:1.7e-8 0.08:1.7e-9 0.07:1.4e-10 0.06:8.3e-12
d1 8,8 0.05:3.1e-13 0.04:8.3e-15
lien 3,3 0.4:1.1e-8 0.3:4.7e-9 0.2:5.4e-11 0.1:1.3e-13 0.05:8.8e-16
lien 2,2,2 0.4:3.0e-9 0.3:1.9e-9 0.2:6.9e-12 0.1:3.7e-14 0.05:2.6e-16
lien 6,6 0.5:6.0e-8 0.4:1.4e-11 0.3:3.3e-14
lien 4,4,4 0.5:2.0e-10 0.4:1.3e-12 0.3:3.9e-15
lien 3,3,3,3 0.5:3.9e-10 0.4:6.0e-13 0.3:2.3e-15
lien 9,9 0.5:1.3e-8 0.4:8.3e-14
lien 6,6,6 0.5:5.3e-12 0.4:4.0e-15
p1 4,4,4 0.5:4.2e-6 0.4:5.2e-8 0.3:2.4e-10
p1 6,6 0.5:1.5e-5 0.4:2.1e-7 0.3:8.6e-10
p1 8,8 0.6:2.9e-3 0.5:8.2e-7 0.4:3.7e-9
p1 4,4,4,4 0.6:2.0e-4 0.5:9.1e-8 0.4:3.9e-10
p2 4,4,4,4 0.1:1.1e-9 0.09:1.3e-10 0.08:1.7e-11 0.07:5.5e-12 0.06:4.0e-12
p2 6,6 0.1:8.3e-5 0.09:3.9e-6 0.08:2.9e-7 0.07:2.0e-8 0.06:1.1e-9 0.05:4.0e-11
p2 4,4,4 0.1:1.7e-7 0.09:2.7e-8 0.08:3.8e-9 0.07:4.4e-10 0.06:4.1e-11 0.05:2.9e-12
p2 3,3,3,3 0.1:5.4e-8 0.09:9.6e-9 0.08:1.5e-9 0.07:1.9e-10 0.06:2.1e-11 0.05:4.3e-12
p2 8,8 0.1:1.6e-5 0.09:3.6e-7 0.08:1.4e-8 0.07:4.6e-10 0.06:1.2e-11
p2 9,9 0.1:7.0e-6 0.09:1.1e-7 0.08:3.1e-9 0.07:7.3e-11 0.06:1.4e-12
p2 6,6,6 0.1:1.8e-9 0.09:1.5e-10 0.08:1.1e-11 0.07:1.5e-12 0.06:1.0e-12
p3 4,4,4 0.5:1.1e-7 0.4:2.1e-9 0.3:1.6e-11 0.2:2.5e-14
p3 6,6 0.5:1.6e-4 0.4:1.1e-7 0.3:3.2e-10 0.2:1.8e-13
p3 3,3,3,3 0.5:2.9e-8 0.4:7.1e-10 0.3:7.0e-12 0.2:3.3e-14
p3 8,8 0.5:2.1e-5 0.4:4.4e-9 0.3:3.0e-12
p3 4,4,4,4 0.5:7.6e-10 0.4:7.9e-12 0.3:5.1e-14
p3 9,9 0.5:8.2e-6 0.4:9.2e-10 0.3:2.9e-13
p3 6,6,6 0.5:1.6e-9 0.4:7.1e-12 0.3:1.4e-14
brus 4,4 0.1:1.0e-3 0.075:1.3e-5 0.05:1.2e-7 0.025:9.5e-11 0.0125:2.0e-13
brus 5,5 0.1:1.0e-4 0.075:9.9e-7 0.05:3.2e-9 0.025:6.4e-13
lor 4,4 0.0125:1.3e-2 0.01:1.2e-3 0.0075:5.7e-5 0.005:9.7e-7
lor 5,5 0.02:6.2e-2 0.0175:9.0e-3 0.015:1.2e-3 0.0125:1.2e-4 0.01:7.2e-6 0.0075:2.6e-7
2bp 4,4 0.1:2.5e-5 0.075:7.6e-7 0.05:8.9e-9 0.025:4.1e-11
2bp 5,5 0.125:1.1e-5 0.1:3.6e-7 0.075:5.6e-9 0.05:5.5e-11
vdp 4,4 0.04:2.5e-3 0.03:9.7e-6 0.02:8.8e-8 0.01:6.2e-11 0.005:9.0e-14
vdp 5,5 0.04:3.6e-5 0.03:3.6e-7 0.02:1.6e-9 0.01:2.8e-13
bio 4,4 0.0075:1.7e-6 0.005:1.2e-9 0.0025:4.8e-13
bio 5,5 0.0075:7.7e-7 0.005:9.3e-11 0.0025:1.0e-14
oreg 4,4 0.02:7.0e-5 0.015:1.1e-6 0.01:2.2e-8 0.0075:1.5e-9 0.005:4.6e-11
oreg 5,5 0.025:1.4e-4 0.02:3.9e-6 0.015:1.6e-8 0.01:6.3e-11
gri 7,7 0.05:4.1e-7 0.04:4.0e-9 0.03:2.4e-11 0.02:2.7e-14
gri 9,9 0.07:1.9e-6 0.06:1.0e-8 0.05:1.2e-10 0.04:7.4e-13 0.03:1.5e-15
d1 9,9 0.11:3.9e-8 0.1:3.6e-9 0.09:3.5e-10 0.08:2.9e-11 0.07:1.8e-12 0.06:7.8e-14
"""


def paper_rows() -> list[tuple[str, str, str, float]]:
    rows = []
    for line in PAPER.strip().splitlines():
        problem, sigma, *pairs = line.split()
        for pair in pairs:
            step, width = pair.split(":")
            rows.append((problem, sigma, step, float(width)))
    return rows


def measure(rkint: Path, problem: str, flags: str, repeats: int = 1) -> tuple[float, int, float]:
    """The width, infinite where the run stops early; the steps; and the milliseconds."""
    spec = ROOT / "specs" / f"filter-{problem}.ivp"
    run = fastest([rkint, spec, "--json", "--method", "rk", *flags.split()], repeats)
    report = json.loads(run.output)
    width = float(report["width"]) if report["complete"] else math.inf
    return width, report["steps"], 1e3 * run.seconds


def show(width: float) -> str:
    return f"{width:.1e}" if math.isfinite(width) else "stops"


def beside_the_paper(rkint: Path) -> bool:
    """Shows the first good row of each problem, and each row that misses."""
    print("| problem | σ | h | paper | filter | no filter | rk4, filter | rk4, no filter | |")
    print("|---|---|--:|--:|--:|--:|--:|--:|---|")
    rows, seen, missed = paper_rows(), set(), 0
    for problem, sigma, step, theirs in rows:
        plain, filtered = f"--step {step}", f"--step {step} --filter hermite:{sigma}"
        ours = measure(rkint, problem, filtered)[0]
        good = ours <= MOST_WIDTH_RATIO * theirs
        missed += not good
        if good and problem in seen:
            continue
        if good:
            seen.add(problem)
        others = [plain, f"{filtered} --scheme rk4", f"{plain} --scheme rk4"]
        widths = [theirs, ours, *(measure(rkint, problem, flags)[0] for flags in others)]
        print(f"| {problem.upper()} | {sigma} | {step} | {' | '.join(map(show, widths))} |", end=" ")
        print("ok |" if good else "MISSED |")
    print(f"\n{len(rows) - missed} of {len(rows)} rows are within {MOST_WIDTH_RATIO:g} times.\n")
    return missed == 0


def cost_with_controlled_steps(rkint: Path) -> None:
    print("| problem | scheme | filter | steps | width | ms |")
    print("|---|---|---|--:|--:|--:|")
    for problem in ("lor", "p2"):
        for scheme in ("rk4", "gauss-8"):
            for sigma in ("", "6,6", "4,4,4"):
                flags = f"--scheme {scheme}" + (f" --filter hermite:{sigma}" if sigma else "")
                width, steps, time = measure(rkint, problem, flags, repeats=9)
                print(f"| {problem.upper()} | {scheme} | {sigma or 'none'} | {steps} |", end=" ")
                print(f"{show(width)} | {time:.0f} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=BIN)
    rkint: Path = parser.parse_args().bin / "rkint"
    good = beside_the_paper(rkint)
    cost_with_controlled_steps(rkint)
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
