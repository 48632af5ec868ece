#!/usr/bin/env python3
"""Times rkint on invariants, a DAE, checks and synthesis, and checks each answer.

Times are CPU seconds, summed over the threads. Exits with 1 where a target is missed.
"""

from __future__ import annotations

import argparse
import json
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common import BIN, ROOT, fastest

Report = dict[str, Any]
Finding = tuple[bool, str]

VAN_DER_POL = "x' = y\ny' = (1 - x^2)*y - x\nx(0) = 2\ny(0) = 0\nt in [0, 50]\n"
DECAY = ("y' = -k*y\ny(0) = [0.9, 1.1]\nt in [0, 1]\n"
         "find k in [0, 5]\ncheck finally y > 0.1 and y < 0.2\n")


@dataclass(frozen=True)
class Case:
    name: str
    problem: str
    most_seconds: float
    judge: Callable[[Report], Finding]


def spec(name: str) -> str:
    return (ROOT / "specs" / f"{name}.ivp").read_text()


def width_between(lo: float, hi: float) -> Callable[[Report], Finding]:
    return lambda report: (report["complete"] and lo <= float(report["width"]) < hi,
                           f"width {report['width']}")


def verdict_is(expected: str) -> Callable[[Report], Finding]:
    return lambda report: (report["checks"][0]["verdict"] == expected,
                           report["checks"][0]["verdict"])


def volume(boxes: list[dict[str, list[str]]]) -> float:
    return sum(math.prod(float(hi) - float(lo) for lo, hi in box.values()) for box in boxes)


def covers_decay(report: Report) -> Finding:
    inside, lo, hi = report["found"]["inside"], math.log(5.5), math.log(9)
    share = volume(inside) / (hi - lo)
    within = all(lo < float(box["k"][0]) and float(box["k"][1]) < hi for box in inside)
    return within and share >= 0.95, f"{share:.1%} of the true set proved"


def finds_some(report: Report) -> Finding:
    inside, undecided, refuted = (volume(report["found"][kind])
                                  for kind in ("inside", "undecided", "refuted"))
    whole = inside + undecided + refuted
    return inside > 0, f"{inside / whole:.1%} proved, {undecided / whole:.1%} undecided"


def cases() -> list[Case]:
    conserved = spec("production-destruction")
    plain = "".join(line for line in conserved.splitlines(True) if not line.startswith("invariant"))
    return [
        Case("production-destruction, without its invariants", plain, 2, width_between(0.1, 1)),
        Case("production-destruction", conserved, 2, width_between(0, 0.1)),
        Case("dae-index-1", spec("dae-index-1"), 2, width_between(0, 1e-6)),
        Case("Van der Pol to t = 50, `always x < 2.009`", VAN_DER_POL + "check always x < 2.009",
             2, verdict_is("true")),
        Case("Van der Pol to t = 50, `always x < 2.008`", VAN_DER_POL + "check always x < 2.008",
             2, verdict_is("false")),
        Case("decay, `find k`", DECAY, 2, covers_decay),
        Case("pi-controller", spec("pi-controller"), 30, finds_some),
        Case("path-planning", spec("path-planning"), 30, finds_some),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rkint", type=Path, default=BIN / "rkint")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    missed = 0
    print("| problem | result | seconds | target |\n|---|---|--:|--:|")
    for case in cases():
        run = fastest([arguments.rkint, "-", "--json"], arguments.repeats, case.problem, 600)
        right, result = case.judge(json.loads(run.output)) if run.output else (False, "no output")
        met = right and run.seconds < case.most_seconds
        missed += not met
        print(f"| {case.name} | {result} | {run.seconds:.2f} | {case.most_seconds}"
              f"{'' if met else ', missed'} |", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
