#!/usr/bin/env python3
"""Times rkfind on the public searches, beside Singular and, where it is on the PATH, Ibex.

Times are those of whole processes, the least of several runs: CPU seconds on one thread, and wall
seconds on two. Exits with 1 where an answer is wrong or a target is missed.
"""

from __future__ import annotations

import argparse
import csv
import json
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from common import BIN, SHARED, Run, fastest, run_once

SOLVE = 'ideal G = slimgb(I); if (dim(G) == 0) { LIB "solve.lib"; def R = solve(G, 20, "nodisplay"); } quit;'
OPTIMA = [
    ("--stages 2 --order 2 --explicit --minimize residual", 0.05),
    ("--stages 2 --order 2 --stiffly-accurate --minimize residual", 0.05),
    ("--stages 3 --order 3 --explicit --minimize residual", 0.3),
    ("--stages 3 --order 3 --explicit --minimize error", 0.3),
    ("--stages 4 --order 4 --explicit --minimize error", 20),
]
FIRSTS = [
    ("--stages 6 --order 5 --explicit --first", 20),
    ("--stages 7 --order 6 --explicit --first", 20),
    ("--stages 7 --order 5 --explicit --fsal --embedded-order 4 --first", 20),
    ("--stages 5 --order 4 --dirk --singly-diagonal --stiffly-accurate --l-stable --first", 20),
]
# Long enough for the interval search to outweigh the rest.
LONG = [
    "--stages 4 --order 7 --singly-diagonal",
    "--stages 3 --order 3 --dirk --singly-diagonal --l-stable --minimize residual",
]


@dataclass
class Bench:
    rkfind: Path
    table: Path
    repeats: int
    cutoff: float
    missed: list[str] = field(default_factory=list)

    def ours(self, flags: str, threads: int, isa: str = "") -> Run:
        command = [str(self.rkfind), "--json", "--threads", str(threads), *flags.split()]
        return fastest(command, self.repeats, environment={"RKFIND_ISA": isa}, by_wall=threads > 1)

    def emit(self, flags: str, tool: str) -> str:
        return run_once([self.rkfind, "--emit", tool, *flags.split()]).output

    def singular(self, flags: str) -> Run | None:
        """None where the system is too large to write out."""
        system = self.emit(flags, "singular")
        command = ["Singular", "-q", "--no-rc"]
        return fastest(command, self.repeats, system + SOLVE, self.cutoff) if system else None

    def ibex(self, flags: str, optimises: bool) -> Run | None:
        tool = shutil.which("ibexopt" if optimises else "ibexsolve")
        if not tool:
            return None
        with tempfile.TemporaryDirectory() as folder:
            system = Path(folder, "system.bch")
            system.write_text(self.emit(flags, "minibex"))
            accuracy = ["-r", "1e-6", "-a", "1e-12"] if optimises else ["-e", "1e-8"]
            run = fastest([tool, *accuracy, str(system)], self.repeats, cutoff=self.cutoff)
        failed = run.code != 0 and run.seconds < 0.9 * self.cutoff
        if failed:
            print(f"(Ibex failed with code {run.code})")
        return None if failed else run

    def expect(self, holds: bool, what: str) -> None:
        if not holds:
            self.missed.append(what)

    def rows(self, tier: str) -> list[dict[str, str]]:
        with self.table.open() as table:
            return [row for row in csv.DictReader(table, delimiter="\t") if row["tier"] == tier]

    def expect_answer(self, row: dict[str, str], run: Run) -> None:
        result = json.loads(run.output)
        found = str(len(result["schemes"])) if result["complete"] else result["answer"]
        self.expect(found == row["answer"], f"wrong answer: {row['flags']}")
        self.expect(run.megabytes < 100, f"over 100 MB: {row['flags']}")


def shown(run: Run | None) -> str:
    return "-" if run is None else f"{'>' if run.code < 0 else ''}{run.seconds:.3f}"


def core(bench: Bench) -> None:
    print(f"{'rkfind':>8} {'MB':>4} {'Singular':>9} {'Ibex':>8}  search")
    ratios = []
    for row in bench.rows("core"):
        flags, is_family = row["flags"], row["answer"] == "family"
        ours, singular = bench.ours(flags, 1), bench.singular(flags)
        # Ibex gets the papers' smaller box, which also spares it the renumberings.
        smaller = f"{flags} --bound 1 --increasing-nodes{' --minimize residual' * is_family}"
        ibex = bench.ibex(smaller, is_family) if row["ibex"] != "-" else None
        print(f"{shown(ours):>8} {ours.megabytes:4.0f} {shown(singular):>9} {shown(ibex):>8}  {flags}", flush=True)
        assert singular, flags
        ratios.append(ours.seconds / singular.seconds)
        bench.expect_answer(row, ours)
        bench.expect(ours.seconds <= 1, f"over a second: {flags}")
        if ibex and ibex.seconds > 10:
            bench.expect(ibex.seconds >= 100 * ours.seconds, f"not 100 times Ibex's speed: {flags}")
    mean = statistics.geometric_mean(ratios)
    print(f"geometric mean of our time over Singular's: {mean:.3f}")
    bench.expect(mean <= 0.5, "over half of Singular's time")


def hard(bench: Bench) -> None:
    print(f"{'rkfind':>8} {'MB':>4} {'Singular':>9}  search (rkfind on two threads)")
    for row in bench.rows("hard"):
        ours, singular = bench.ours(row["flags"], 2), bench.singular(row["flags"])
        print(f"{ours.wall:8.3f} {ours.megabytes:4.0f} {shown(singular):>9}  {row['flags']}", flush=True)
        bench.expect_answer(row, ours)
        bench.expect(ours.wall <= 5, f"over 5 s: {row['flags']}")


def design(bench: Bench) -> None:
    print(f"{'rkfind':>8} {'target':>7} {'Ibex':>8}  search (rkfind on two threads)")
    for flags, target in OPTIMA + FIRSTS:
        ours = bench.ours(flags, 2)
        ibex = bench.ibex(flags, True) if "--minimize" in flags else None
        print(f"{ours.wall:8.3f} {target:7} {shown(ibex):>8}  {flags}", flush=True)
        bench.expect(ours.code == 0 and ours.wall <= target, f"over {target} s, or undecided: {flags}")


def gains(bench: Bench) -> None:
    print(f"{'portable':>9} {'vector':>8} {'2 threads':>10} {'2 ranks':>8}  search")
    for flags in LONG:
        portable, vector, threaded = bench.ours(flags, 1, "portable"), bench.ours(flags, 1), bench.ours(flags, 2)
        ranks, note = "-", ""
        if shutil.which("mpirun"):
            command = ["mpirun", "-n", "2", str(bench.rkfind), "--threads", "1", "--json", "--stats", *flags.split()]
            run = fastest(command, min(bench.repeats, 3), by_wall=True)
            if not run.output:
                sys.exit(f"no output from: {' '.join(command)}")
            found = json.loads(run.output)["statistics"]
            ranks = f"{run.wall:.3f}"
            note = (f"\n{'':>11}with 2 ranks: {found['seconds']:.3f} s after start-up, {found['boxes']} boxes,"
                    f" {found['rounds']} rounds, {found['message_bytes']} bytes,"
                    f" {found['exchange_seconds']:.4f} s of exchange")
        print(f"{portable.seconds:9.3f} {vector.seconds:8.3f} {threaded.wall:10.3f} {ranks:>8}  {flags}{note}", flush=True)


def main() -> int:
    parts: dict[str, Callable[[Bench], None]] = {part.__name__: part for part in (core, hard, design, gains)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(parts), action="append")
    parser.add_argument("--rkfind", type=Path, default=BIN / "rkfind")
    parser.add_argument("--table", type=Path, default=SHARED / "searches.tsv")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--cutoff", type=float, default=60, help="CPU seconds for a peer")
    options = parser.parse_args()
    if not options.table.exists() or not options.rkfind.exists() or not shutil.which("Singular"):
        parser.error(f"this needs {options.table}, {options.rkfind} and Singular; scripts/test builds and installs")
    bench = Bench(options.rkfind, options.table, options.repeats, options.cutoff)
    for name in options.only or parts:
        print(f"\n== {name}")
        parts[name](bench)
    for what in bench.missed:
        print(f"MISSED: {what}")
    return 1 if bench.missed else 0


if __name__ == "__main__":
    sys.exit(main())
