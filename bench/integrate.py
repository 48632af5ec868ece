#!/usr/bin/env python3
"""Times rkint on the core problems beside CAPD, and reruns the papers' comparisons of schemes.

CAPD is run where capd-config is on the PATH; otherwise its recorded times stand in. Times are CPU
seconds, the least of several runs. Exits with 1 where a target is missed.
"""

from __future__ import annotations

import argparse
import csv
import json
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from common import BIN, ROOT, SHARED, Run, fastest

MOST_TIME_RATIO = 3.0

# Each scheme with the steps and the width that the paper gives.
COMPARISONS = {
    "oil": [("s3o4", 1821, 5.9e-5), ("radau-iia-2", 7509, 2e-4), ("radau-iia-3", 954, 7.6e-5)],
    "van-der-pol": [("erk33-paper", 647, 2.2e-5), ("kutta", 663, 3.4e-5), ("rk4", 280, 1.9e-5)],
}


@dataclass(frozen=True)
class Result:
    seconds: float
    width: float


@dataclass(frozen=True)
class Rkint:
    path: Path
    repeats: int

    def run(self, *arguments: str) -> Run:
        return fastest([self.path, *arguments], self.repeats)

    def peak_kilobytes(self, *arguments: str) -> int:
        """Read from /proc, because a child's rusage starts from the size of its parent."""
        peak = 0
        with subprocess.Popen([str(self.path), *arguments], stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                status = Path(f"/proc/{process.pid}/status").read_text()
                found = re.search(r"VmHWM:\s*(\d+)", status)
                peak = int(found[1]) if found else peak
        return peak


def build_capd_peer(scratch: Path) -> Path | None:
    config = shutil.which("capd-config")
    if config is None:
        return None
    flags = subprocess.check_output([config, "--cflags", "--libs"], text=True)
    peer = scratch / "capd_peer"
    source = ROOT / "bench" / "capd_peer.cpp"
    subprocess.run(["c++", str(source), "-o", str(peer), *shlex.split(flags)], check=True)
    return peer


def capd_arguments(text: str) -> list[str]:
    """Translates the plain form in which the reference problems are written."""

    def bounds(value: str) -> list[str]:
        ends = value.strip("[] ").split(",")
        return [ends[0].strip(), ends[-1].strip()]

    equations = dict(re.findall(r"^(\w+)' = (.*)$", text, re.MULTILINE))
    starts = dict(re.findall(r"^(\w+)\(0\) = (.*)$", text, re.MULTILINE))
    parameters = dict(re.findall(r"^(\w+) = (.*)$", text, re.MULTILINE))
    for name in [name for name, value in parameters.items() if "[" in value]:
        equations[name], starts[name] = "0", parameters.pop(name)  # keeps its correlation
    end = bounds(re.findall(r"^t in (.*)$", text, re.MULTILINE)[0])[1]
    functions = ",".join(equations.values()).replace(" ", "")
    functions = re.sub(r"[\d.]+e-?\d+", lambda number: f"{Decimal(number[0]):f}", functions)
    functions = re.sub(r"\^\((\d+)/2\)", lambda half: f"^{int(half[1]) / 2}", functions)
    # CAPD's general power refuses a base of zero.
    functions = re.sub(r"([a-z]+)\^3\b", r"(\1*\1*\1)", functions)
    field = "time:t;" if re.search(r"\bt\b", functions) else ""
    field += f"par:{','.join(parameters)};" if parameters else ""
    field += f"var:{','.join(equations)};fun:{functions};"
    values = [starts[name] for name in equations] + list(parameters.values())
    return [field, end, *(bound for value in values for bound in bounds(value))]


def capd_result(peer: Path | None, problem: Path, row: dict[str, str]) -> Result | None:
    """None where CAPD does not reach the end."""
    if row["capd_seconds"] == "-":
        return None
    if peer is None:
        return Result(float(row["capd_seconds"]), float(row["capd_width"]))
    command = [str(peer), *capd_arguments(problem.read_text())]
    results = [Result(*map(float, subprocess.check_output(command).split())) for _ in range(3)]
    return min(results, key=lambda result: result.seconds)


def passes(row: dict[str, str], run: Run) -> bool:
    """Whether the run ends in the reference values, within the width that is its target."""
    report = json.loads(run.output)
    for item in row["final values"].split():
        name, _, ends = item.partition("=")
        low, high = map(Fraction, ends.split(":"))
        lo, hi = map(Fraction, report["y"][name])
        if not (lo <= high and low <= hi if row["test"] == "meets" else lo <= low and high <= hi):
            return False
    if row["capd_seconds"] == "-":
        allowed = 0.01
    elif row["test"] == "meets":
        allowed = max(100 * float(row["capd_width"]), 1e-13)
    else:
        allowed = 1.05 * float(row["capd_width"])
    return run.code == 0 and float(report["width"]) <= allowed


def core_problems(rkint: Rkint, problems: Path, scratch: Path) -> bool:
    peer = build_capd_peer(scratch)
    start_up = rkint.run("--version").seconds
    print(f"CAPD: {'run here' if peer else 'recorded times'}.", end=" ")
    print(f"Both without the start of the process, which takes rkint {1e3 * start_up:.1f} ms.\n")
    print("| problem | steps | width | CAPD's width | ms | CAPD's ms | time ratio | |")
    print("|---|--:|--:|--:|--:|--:|--:|---|")
    with (problems / "reference.tsv").open(newline="") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["tier"] == "core"]
    ratios: list[float] = []
    good = True
    for row in rows:
        problem = problems / f"{row['problem']}.ivp"
        tolerance = ["--tol", "1e-15"] if row["test"] == "meets" else []
        run = rkint.run(str(problem), "--json", *tolerance)
        report, seconds = json.loads(run.output), max(run.seconds - start_up, 1e-4)
        capd = capd_result(peer, problem, row)
        cells = ["fails", f"{1e3 * seconds:.1f}", "", ""]
        if capd:
            ratios.append(seconds / capd.seconds)
            cells[0] = f"{capd.width:.2e}"
            cells[2:] = [f"{1e3 * capd.seconds:.1f}", f"{ratios[-1]:.2f}"]
        good &= passes(row, run)
        print(f"| {row['problem']} | {report['steps']} | {float(report['width']):.2e} |", end=" ")
        print(f"{' | '.join(cells)} | {'ok' if passes(row, run) else 'MISSED'} |")
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean of the time ratios: {mean:.2f} (at most {MOST_TIME_RATIO:g}).\n")
    return good and mean <= MOST_TIME_RATIO


def scheme_comparisons(rkint: Rkint) -> bool:
    print("| problem | scheme | order | steps | width | ms | paper's steps | paper's width |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    good = True
    for problem, schemes in COMPARISONS.items():
        for scheme, steps, width in schemes:
            spec = str(ROOT / "specs" / f"{problem}.ivp")
            run = rkint.run(spec, "--scheme", scheme, "--tol", "1e-10", "--json")
            report = json.loads(run.output)
            good &= run.code == 0 and float(report["width"]) <= width
            print(f"| {problem} | {scheme} | {report['order']} | {report['steps']} |", end=" ")
            print(f"{float(report['width']):.1e} | {1e3 * run.seconds:.0f} |", end=" ")
            print(f"{steps} | {width:.1e} |")
    return good


def long_spans(rkint: Rkint, scratch: Path) -> bool:
    text = (ROOT / "specs" / "van-der-pol.ivp").read_text()
    seconds, memory = [], []
    for end in (1000, 10000):
        problem = scratch / f"until-{end}.ivp"
        problem.write_text(text.replace("[0, 50]", f"[0, {end}]"))
        arguments = (str(problem), "--tube", str(scratch / "tube.csv"))
        seconds.append(rkint.run(*arguments).seconds)
        memory.append(rkint.peak_kilobytes(*arguments))
    time_ratio, memory_ratio = seconds[1] / seconds[0], memory[1] / memory[0]
    print(f"\nTen times the span, with the tube written: {time_ratio:.1f} times the time,", end=" ")
    print(f"{memory_ratio:.2f} times the memory ({memory[1] / 1024:.0f} MB).")
    return time_ratio < 15 and memory_ratio < 1.1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=BIN)
    parser.add_argument("--shared", type=Path, default=SHARED)
    parser.add_argument("--repeats", type=int, default=9)
    options = parser.parse_args()
    rkint = Rkint(options.bin / "rkint", options.repeats)
    problems: Path = options.shared / "problems"
    good = True
    with tempfile.TemporaryDirectory() as scratch:
        if problems.is_dir():
            good &= core_problems(rkint, problems, Path(scratch))
        else:
            print(f"skipped: the core problems are not in {problems}\n")
        good &= scheme_comparisons(rkint)
        good &= long_spans(rkint, Path(scratch))
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
