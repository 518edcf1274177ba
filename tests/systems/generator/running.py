"""Runs a batch of traced programs in one process of a real system."""

from __future__ import annotations

import subprocess
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
COMMANDS = {
    "guile": ["guile", "--no-auto-compile", "-L", ".", "-s", str(HERE / "guile.scm")],
    "chez": ["chezscheme", "--script", str(HERE / "chez.ss")],
}
SECONDS_FOR_A_BATCH = 600


@dataclass
class Run:
    arms: set[int] = field(default_factory=set)
    # Each call with a procedure that it entered.
    calls: set[tuple[int, int]] = field(default_factory=set)
    failure: str | None = "the system stopped before the program's end"


def run(system: str, root: Path, folders: list[str]) -> dict[str, Run]:
    finished = subprocess.run(
        [*COMMANDS[system], *folders],
        cwd=root,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=SECONDS_FOR_A_BATCH,
        check=False,
    )
    runs, current = {folder: Run() for folder in folders}, Run()
    for line in finished.stdout.splitlines():
        match line.split():
            case ["program", folder]:
                current = runs[folder]
            case ["arm", arm]:
                current.arms.add(int(arm))
            case ["call", call, procedure]:
                current.calls.add((int(call), int(procedure)))
            case ["done"]:
                current.failure = None
            case ["failed", *words]:
                current.failure = " ".join(words)
    return runs
