"""Times a server from an edit to the right answer about the new text."""

from __future__ import annotations

import gc
import time
from dataclasses import dataclass, field
from pathlib import Path

from client import Client
from source import Source


class WrongAnswer(Exception):
    pass


@dataclass
class Latencies:
    """In milliseconds, one for each edit."""

    answered: list[float] = field(default_factory=list)
    settled: list[float] = field(default_factory=list)


def time_edits(client: Client, path: Path, source: Source, count: int) -> Latencies:
    """Opens the file, and adds a higher-order call to one procedure after another."""
    latencies = Latencies()
    client.open(path, source.text)
    client.diagnostics(path)
    for turn in range(count):
        hosts = [f for f in source.at.values() if f.word(0) == "define" and f.makes_procedure()]
        hosts = [f for f in hosts if not source.is_quoted(f.items[-1])]
        at = hosts[turn * len(hosts) // count].items[-1].start
        addition = f"((lambda (h) (h)) (lambda () {turn})) "
        before, source = source, Source(source.text[:at] + addition + source.text[at:])
        gc.collect()  # now, so that it does not happen on the clock
        started = time.perf_counter()
        client.insert(path, turn + 2, before.position(at), addition)
        targets = client.definitions(path, source.position(at + addition.index("(h))") + 1))
        latencies.answered.append(1000 * (time.perf_counter() - started))
        client.diagnostics(path, turn + 2)
        latencies.settled.append(1000 * (time.perf_counter() - started))
        if [source.procedure_at(starts) for _, starts in targets] != [at + addition.index("(lambda ()")]:
            raise WrongAnswer(f"{path.name}:{source.where(at)} the answer after the edit is not the new lambda")
    return latencies
