"""Times a server from an edit to the right answer about the new text."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from client import Client
from source import Form, Source


class WrongAnswer(Exception):
    pass


@dataclass
class Latencies:
    """In milliseconds, one for each edit."""

    answered: list[float] = field(default_factory=list)
    settled: list[float] = field(default_factory=list)


Hosts = Callable[[Source], list[Form]]


def procedures(source: Source) -> list[Form]:
    return [form for form in source.at.values() if form.word(0) == "define" and form.makes_procedure()]


def lists(source: Source) -> list[Form]:
    """The calls of `list`, for a file that is mostly data."""
    return [form for form in source.at.values() if form.word(0) == "list" and len(form.items) > 1]


def time_edits(client: Client, path: Path, source: Source, count: int, find_hosts: Hosts = procedures) -> Latencies:
    """Opens the file, and adds a higher-order call to one host after another, before its last item."""
    latencies = Latencies()
    client.open(path, source.text)
    client.diagnostics(path)
    for turn in range(count):
        hosts = [form for form in find_hosts(source) if not source.is_quoted(form.items[-1])]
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
