"""Timing whole processes, and printing the figures as Markdown tables."""

from __future__ import annotations

import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Run:
    milliseconds: float
    megabytes: float
    stats: dict[str, str]
    output: str


def run_once(command: list[str | Path]) -> Run:
    """GNU time reports the peak memory, since a child of Python would be charged with Python's."""
    started = time.perf_counter()
    done = subprocess.run(["time", "-f", "peak: %M", *command], capture_output=True, check=False)
    elapsed, report = 1000 * (time.perf_counter() - started), done.stderr.decode()
    if done.returncode not in (0, 1):
        raise SystemExit(f"{command} failed:\n{report}")
    stats = dict(re.findall(r"^([a-z -]+): (.*)$", report, re.MULTILINE))
    return Run(elapsed, int(stats["peak"]) / 1024, stats, done.stdout.decode())


def run(command: list[str | Path], times: int) -> Run:
    """The run with the median time."""
    return sorted((run_once(command) for _ in range(times)), key=lambda each: each.milliseconds)[times // 2]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def baseline(program: Path) -> float:
    """C, in milliseconds: the time that Chez Scheme takes to start and expand the program."""
    script = Path(__file__).resolve().parent / "chez-expand.ss"
    milliseconds = run(["chezscheme", "--script", script, program], 11).milliseconds
    print(f"C, the time of `{script.name}` on `{program.name}`: {milliseconds:.1f} ms")
    return milliseconds
