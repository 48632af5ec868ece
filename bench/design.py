#!/usr/bin/env python3
"""Times rkfind --best on the rows of designs.tsv, and measures how it scales.

Each search runs on a terminal, and gets Ctrl-C once it shows a proved cost that meets the target.
The cost is that of the scheme which it then prints. Exits with 1 where a target is missed.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import os
import pty
import re
import select
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from common import BIN, ROOT, SHARED, run_once

SECONDS = {"core": 20.0, "hard": 600.0}
SEEDS = {"core": 5, "hard": 1}
LEAST_SHARE_OF_SEEDS = 0.8
LEAST_SPEED_UP, MOST_MEGABYTES, SCALING_SECONDS = 1.8, 1000.0, 30


@dataclass(frozen=True)
class Design:
    tier: str
    flags: list[str]
    target: float
    holder: Path

    @property
    def orders(self) -> tuple[int, int]:
        order, embedded = (self.flags.index(flag) for flag in ("--order", "--embedded-order"))
        return int(self.flags[order + 1]), int(self.flags[embedded + 1])


def read_designs(shared: Path) -> dict[str, Design]:
    if not (shared / "designs.tsv").is_file():
        print(f"skipped: designs.tsv is not in {shared}")
        sys.exit(0)
    with (shared / "designs.tsv").open(newline="") as table:
        return {row["name"]: Design(row["tier"], shlex.split(row["flags"]), float(row["target"]),
                                    shared / row["holder"])
                for row in csv.DictReader(table, delimiter="\t") if row["group"] == "pairs"}


def search(command: list[str], target: float) -> tuple[float, float]:
    """The proved cost, and the seconds that it took."""
    screen, terminal = pty.openpty()
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        with subprocess.Popen(command, stdout=output, stderr=terminal) as process:
            while process.poll() is None:
                shown = os.read(screen, 1 << 16) if select.select([screen], [], [], 0.1)[0] else b""
                if any(float(x) < target for x in re.findall(rb"proved ([-+.e0-9]+)\033", shown)):
                    process.send_signal(signal.SIGINT)
                    break
        seconds = time.perf_counter() - start
        output.seek(0)
        answer = json.load(output)
    os.close(screen)
    os.close(terminal)
    return float(answer["cost"][1]) if answer["schemes"] else math.inf, seconds


def reach(rkfind: list[str], name: str, row: Design, options: argparse.Namespace) -> bool:
    command = [*rkfind, *row.flags, "--threads", "2"]
    command += ["--time-limit", str(options.seconds or SECONDS[row.tier])]
    command += ["--from", str(row.holder)] if options.from_holder else []
    seeds = range(1, 2 if options.from_holder else 1 + SEEDS[row.tier])
    runs = [search([*command, "--seed", str(seed)], row.target) for seed in seeds]
    met = sum(cost <= row.target for cost, _ in runs)
    print(f"| {name} | {row.target:.4e} | {met} of {len(runs)} |",
          " ".join(f"{seconds:.1f}" for _, seconds in runs), f"| {max(runs)[0]:.4e} |", flush=True)
    return met >= LEAST_SHARE_OF_SEEDS * len(runs)


def scale(rkfind: list[str], row: Design) -> bool:
    command = [*rkfind, *row.flags, "--time-limit", str(SCALING_SECONDS)]
    runs = [run_once([*command, "--threads", str(threads)]) for threads in (1, 2)]
    one, two = (json.loads(run.output)["starts"] for run in runs)
    megabytes = max(run.megabytes for run in runs)
    print(f"At 16 stages, in {SCALING_SECONDS} s: {one} starts on one thread, {two} on two"
          f" ({two / one:.2f}); {megabytes:.0f} MB.")
    return bool(two >= LEAST_SPEED_UP * one and megabytes < MOST_MEGABYTES)


def beside_lapack(build: Path) -> None:
    """Prints microseconds, on one thread."""
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch) / "factorisations"
        subprocess.run(["cc", "-O2", f"-I{ROOT}/src", f"-I{ROOT}/include", "-o", str(program),
                        f"{ROOT}/bench/factorisations.c", f"{build}/librkfind.a", "-lopenblas",
                        "-lflint", "-lmpfr", "-lgmp", "-lm"], check=True)
        print(run_once([program], environment={"OPENBLAS_NUM_THREADS": "1"}).output)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=BIN)
    parser.add_argument("--shared", type=Path, default=SHARED)
    parser.add_argument("--seconds", type=float, help="default: 20, or 600 for a hard row")
    parser.add_argument("--from-holder", action="store_true")
    parser.add_argument("--scaling", action="store_true", help="measure that, and no row")
    parser.add_argument("--lapack", action="store_true", help="time only the factorisations")
    parser.add_argument("rows", nargs="*", help="default: the core rows")
    options = parser.parse_args()
    if options.lapack:
        beside_lapack(options.bin.parent)
        return 0
    designs = read_designs(options.shared)
    rkfind = [str(options.bin / "rkfind"), "--best", "--json"]
    if options.scaling:
        return 0 if scale(rkfind, designs["verner-9"]) else 1
    names = options.rows or [name for name, row in designs.items() if row.tier == "core"]
    print("| row | target | reached | seconds | worst cost |\n|---|--:|--:|---|--:|")
    return 0 if all([reach(rkfind, name, designs[name], options) for name in names]) else 1


if __name__ == "__main__":
    sys.exit(main())
