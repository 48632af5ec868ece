"""Timing whole processes, for the benchmarks."""

from __future__ import annotations

import math
import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BIN = ROOT / "build" / "bin"
SHARED = ROOT.parent / "shared"
WORTH_REPEATING = 1.0


@dataclass(frozen=True)
class Run:
    output: str
    code: int  # negative where the process was cut off
    seconds: float  # of CPU
    wall: float
    megabytes: float  # never less than this script's own size, which a child starts from


def run_once(command: Sequence[str | Path], given: str = "", cutoff: float = 3600,
             environment: Mapping[str, str] | None = None) -> Run:
    """The cutoff is in seconds of CPU."""
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as sink:
        source.write(given)
        source.seek(0)
        variables = {**os.environ, **(environment or {})}
        start = time.perf_counter()
        with subprocess.Popen(command, stdin=source, stdout=sink, stderr=subprocess.DEVNULL,
                              env=variables) as process:
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (math.ceil(cutoff),) * 2)
            _, status, usage = os.wait4(process.pid, 0)
            wall = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
        sink.seek(0)
        cpu = usage.ru_utime + usage.ru_stime
        return Run(sink.read(), process.returncode, cpu, wall, usage.ru_maxrss / 1024)


def fastest(command: Sequence[str | Path], repeats: int, given: str = "", cutoff: float = 3600,
            environment: Mapping[str, str] | None = None, by_wall: bool = False) -> Run:
    """The quickest of several runs; of one, where that takes over a second."""
    runs = [run_once(command, given, cutoff, environment)]
    while len(runs) < repeats and (by_wall or runs[0].seconds < WORTH_REPEATING):
        runs.append(run_once(command, given, cutoff, environment))
    return min(runs, key=lambda run: run.wall if by_wall else run.seconds)
