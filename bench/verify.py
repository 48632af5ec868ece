#!/usr/bin/env python3
"""Times rkverify on the published tableaux, beside SUNDIALS' order check where that compiles.

Times are CPU seconds of the whole process, the least of several runs. SUNDIALS checks the order
alone, in doubles; SUNDIALS_ROOT may name its prefix. Exits with 1 where an order is wrong or a
target is missed.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from common import BIN, ROOT, SHARED, fastest

SECONDS_BY_ORDER = [(8, 0.1), (10, 0.5), (14, 10.0)]
MOST_MEGABYTES = 1000.0


def build_peer(folder: Path) -> Path | None:
    peer = folder / "sundials_peer"
    source = ROOT / "bench" / "sundials_peer.c.in"
    command = ["cc", "-O2", "-x", "c", str(source), "-o", str(peer), "-lsundials_arkode", "-lm"]
    if root := os.environ.get("SUNDIALS_ROOT"):
        command += [f"-I{root}/include", f"-L{root}/lib", f"-Wl,-rpath,{root}/lib"]
    for core in ([], ["-lsundials_core"]):  # a library of its own since SUNDIALS 7
        if subprocess.run(command + core, capture_output=True).returncode == 0:
            return peer
    return None


def as_doubles(rkexport: Path, table: Path) -> str:
    command = [str(rkexport), str(table), "--to", "json", "--digits", "17"]
    scheme = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    rows = [*scheme["A"], scheme["b"], scheme["c"]]
    numbers = [repr(float(Fraction(str(entry)))) for row in rows for entry in row]
    return " ".join([str(len(scheme["b"])), *numbers])


def report(table: Path, order: int, programs: Path, peer: Path | None, runs: int) -> bool:
    """Prints one row, and returns whether it meets its targets."""
    own = fastest([programs / "rkverify", "--json", table], runs)
    found = json.loads(own.output)["order"]
    target = next((limit for top, limit in SECONDS_BY_ORDER if order <= top), float("inf"))
    met = found == order and own.seconds < target and own.megabytes < MOST_MEGABYTES
    row = f"{table.stem:30} {found:5} {own.seconds:8.3f} {target:7} {own.megabytes:5.0f}"
    if peer:
        doubles = as_doubles(programs / "rkexport", table)
        other = fastest([peer], runs, doubles)
        row += f" {other.output.strip():>9} {other.seconds:8.3f}"
        row += f" {own.seconds / max(other.seconds, 1e-4):7.1f}"
    print(row + ("" if met else "  MISSED"), flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=BIN)
    parser.add_argument("--shared", type=Path, default=SHARED)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    tableaux = options.shared / "tableaux"
    if not (tableaux / "expected.tsv").exists():
        print(f"skipped: {tableaux} is absent")
        return 0
    with (tableaux / "expected.tsv").open(newline="") as file:
        expected = csv.DictReader(file, delimiter="\t")
        rows = sorted((int(row["order"]), row["file"]) for row in expected)
    with tempfile.TemporaryDirectory() as folder:
        peer = build_peer(Path(folder))
        heading = f"{'table':30} order  seconds  target    MB"
        print(heading + ("  SUNDIALS  seconds   ratio" if peer else "  (no SUNDIALS)"))
        results = [
            report(tableaux / "published" / f"{name}.rk", order, options.bin, peer, options.runs)
            for order, name in rows
        ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
