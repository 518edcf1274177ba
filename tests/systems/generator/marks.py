"""Marked text, and the two programs that are made from it.

The server sees the plain program, since a call that records something would itself make the analysis forget things.
The real system runs the traced one, which differs only by such calls.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

ARM, CALL, ENTRY, PIECE, IMPORT = "ACEPI"
TOKEN = re.compile(r"«(\w)(\d+)\||(»)")
# What stands before and after the marked text in a traced program.
TRACES = {
    ARM: ("(begin (trace-arm {}) ", ")"),
    CALL: ("trace-call {} ", ""),
    ENTRY: ("(trace-entry {}) ", ""),
    IMPORT: (" (tracing)", ""),
}

# A line and a column, from 0.
Position = tuple[int, int]


@dataclass
class Plain:
    text: str = ""
    # For each sort of mark, the places of those with each number.
    places: dict[str, dict[int, Position]] = field(default_factory=lambda: {sort: {} for sort in TRACES})


def around(sort: str, number: int, text: str) -> str:
    return f"«{sort}{number}|{text}»"


def pieces(marked: str) -> dict[int, int]:
    """The length of each piece."""
    lengths, opened = {}, []
    for token in TOKEN.finditer(marked):
        if token[1]:
            opened.append(token)
        elif (start := opened.pop())[1] == PIECE:
            lengths[int(start[2])] = token.start() - start.end()
    return lengths


def replacing(marked: str, stand_ins: Mapping[int, str]) -> str:
    """The text with other text for some of its pieces."""
    parts, done, depth = [], 0, 0
    for token in TOKEN.finditer(marked):
        if depth:
            depth += 1 if token[1] else -1
            done = token.end()
        elif token[1] == PIECE and int(token[2]) in stand_ins:
            parts += [marked[done : token.start()], stand_ins[int(token[2])]]
            depth = 1
    return "".join([*parts, marked[done:]])


def traced(marked: str) -> str:
    closers: list[str] = []

    def trace(token: re.Match[str]) -> str:
        if not token[1]:
            return closers.pop()
        before, after = TRACES.get(token[1], ("", ""))
        closers.append(after)
        return before.format(token[2])

    return TOKEN.sub(trace, marked)


def plain(marked: str) -> Plain:
    result, lines, depth = Plain(), list[str](), 0
    for line in marked.split("\n"):
        text, done = " " * depth, 0
        for token in TOKEN.finditer(line):
            text += line[done : token.start()]
            done = token.end()
            if token[1] in TRACES:
                result.places[token[1]].setdefault(int(token[2]), (len(lines), len(text)))
        text += line[done:]
        # No string or character in a template has a bracket.
        depth += text.count("(") - text.count(")")
        if text.strip():
            lines.append(text)
    result.text = "\n".join(lines) + "\n"
    return result
