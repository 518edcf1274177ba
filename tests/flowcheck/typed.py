"""Times the requests that need a particular text at the cursor."""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path

from client import Client
from edits import WrongAnswer
from source import Source

REPEATS = 10
CURSOR = "$0"
OBJECT = "(let ((o (lambda (m) (case m ((push) 1) ((pop) 2))))) (o 'p$0))"
RECORD = "(define-record-type timed (make-timed x) timed? ($0x timed-x))"

# What is asked, the method, the text that is added to the file, and a word of the right answer.
QUESTIONS = [
    ("Completion of a name", "completion", "(ca$0)", "'car'"),
    ("Completion with an import", "completion", "(take-wh$0)", "take-while"),
    ("Completion of a library", "completion", "(import (scheme $0))", "'write'"),
    ("Completion of an export", "completion", "(import (only (scheme write) $0))", "'display'"),
    ("Completion of a path", "completion", '(include "$0")', "items"),
    ("Completion of a keyword", "completion", "(list '#:timed #:ti$0)", "#:timed"),
    ("Completion of a message", "completion", OBJECT, "'push'"),
    ("Hover on a library", "hover", "(import (scheme $0write))", "display"),
    ("Hover on a procedure", "hover", "(define ($0timed s) (string-length s))", "s: string"),
    ("Hover on a field", "hover", RECORD, "field of"),
    ("Definition of a field", "definition", RECORD, "line"),
]


def time_typing(client: Client, path: Path) -> Iterator[tuple[str, list[float]]]:
    """The milliseconds that each question takes, once its text is at the end of the settled file."""
    original = path.read_text() + "\n"
    client.open(path, original)
    for version, (label, method, marked, expected) in enumerate(QUESTIONS, start=2):
        source = Source(original + marked.replace(CURSOR, ""))
        document = {"uri": path.as_uri(), "version": version}
        client.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": source.text}]})
        client.diagnostics(path, version)
        position, times = source.position(len(original) + marked.index(CURSOR)), []
        for _ in range(REPEATS):
            started = time.perf_counter()
            answer = client.ask(method, path, position)
            times.append(1000 * (time.perf_counter() - started))
        if expected not in str(answer):
            raise WrongAnswer(f"{path.name}: the answer for {marked} lacks {expected}")
        yield label, times
