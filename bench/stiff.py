#!/usr/bin/env python3
"""Times rkint on the stiff reference problems, beside CAPD on the one that it finishes.

CAPD is run where capd-config is on the PATH; otherwise its recorded time stands in. Times are CPU
seconds; ours include the start of the process. Exits with 1 where a target is missed.
"""

from __future__ import annotations

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from common import BIN, ROOT, SHARED, Run, fastest
from integrate import build_capd_peer, capd_arguments

METHODS = ("auto", "chaplygin")
MOST_SECONDS = 10.0
MOST_WIDTH = 1e-3
MOST_WIDTH_BESIDE_CAPD = 1e-8
LEAST_SPEED_UP = 10.0
REPEATS = 9


def meets_reference(row: dict[str, str], run: Run) -> bool:
    states = json.loads(run.output)["y"]
    for item in row["final values"].split():
        name, _, ends = item.partition("=")
        low, high = map(Fraction, ends.split(":"))
        lo, hi = map(Fraction, states[name])
        if hi < low or high < lo:
            return False
    return run.code == 0


def capd_seconds(problem: Path, row: dict[str, str]) -> tuple[float, str]:
    with tempfile.TemporaryDirectory() as scratch:
        peer = build_capd_peer(Path(scratch))
        if peer is None:
            return float(row["capd_seconds"]), "recorded"
        output = subprocess.check_output([str(peer), *capd_arguments(problem.read_text())])
    return float(output.split()[0]), "run here"


def reference_problems(rkint: Path, problems: Path) -> bool:
    with (problems / "reference.tsv").open(newline="") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["tier"] == "stiff"]
    print("| problem | method | steps | width | ms | |\n|---|---|--:|--:|--:|---|")
    good, notes = True, []
    for row in rows:
        problem, slowest = problems / f"{row['problem']}.ivp", 0.0
        beside_capd = not row["capd_seconds"].startswith(">")
        for method in METHODS:
            run = fastest([rkint, problem, "--json", "--tol", "1e-12", "--method", method], REPEATS)
            report = json.loads(run.output)
            width, slowest = float(report["width"]), max(slowest, run.seconds)
            narrow = width < (MOST_WIDTH_BESIDE_CAPD if beside_capd else MOST_WIDTH)
            met = meets_reference(row, run) and narrow and run.seconds < MOST_SECONDS
            good &= met
            print(f"| {row['problem']} | {method} | {report['steps']} | {width:.1e} |", end=" ")
            print(f"{1e3 * run.seconds:.0f} | {'ok' if met else 'MISSED'} |")
        if beside_capd:
            seconds, source = capd_seconds(problem, row)
            good &= seconds >= LEAST_SPEED_UP * slowest
            notes.append(f"{row['problem']}: CAPD takes {seconds:.1f} s ({source}),"
                         f" {seconds / slowest:.0f} times as long (at least {LEAST_SPEED_UP:g}).")
    print("", *notes, "", sep="\n")
    return good


def steps_against_stiffness(rkint: Path) -> bool:
    text = (ROOT / "specs" / "prothero-robinson.ivp").read_text()
    stiffnesses = ("1e3", "1e6", "1e9")
    print(f"| method | {' | '.join(stiffnesses)} |\n|---|--:|--:|--:|")
    good = True
    for method in METHODS:
        command: list[str | Path] = [rkint, "-", "--json", "--method", method]
        runs = [fastest(command, 1, text.replace("1e6", value)) for value in stiffnesses]
        steps = [json.loads(run.output)["steps"] for run in runs]
        good &= steps[-1] <= 2 * steps[0] and all(run.code == 0 for run in runs)
        print(f"| {method} | {' | '.join(map(str, steps))} |")
    return good


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=BIN)
    parser.add_argument("--shared", type=Path, default=SHARED)
    options = parser.parse_args()
    rkint, problems = options.bin / "rkint", options.shared / "problems"
    good = True
    if problems.is_dir():
        good = reference_problems(rkint, problems)
    else:
        print(f"skipped: the stiff problems are not in {problems}\n")
    return 0 if steps_against_stiffness(rkint) and good else 1


if __name__ == "__main__":
    sys.exit(main())
