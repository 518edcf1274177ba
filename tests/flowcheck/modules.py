"""Times schemeflow on workspaces of many modules: GNU Guix, Artanis and a generated cycle of imports."""

from __future__ import annotations

import argparse
import re
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from client import Client
from edits import Hosts, WrongAnswer, lists, procedures, time_edits
from measure import Run, baseline, header, row, run
from source import Source

PATIENCE = 600
EDITS = 20
# The pause between two tries or two hovers, which leaves the cores to the server.
PAUSE = 0.05
MAX_LINES = 12_000
ENDINGS = {".scm", ".ss", ".rkt", ".sls", ".sld", ".sps", ".sch"}
SMALL_CYCLE = 100
PACKAGES = "gnu/packages/aspell.scm"


class Table:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch = options, scratch
        self.guix: Path | None = options.guix and options.guix.resolve()
        self.large: Path = options.programs / options.large
        self.baseline = baseline(self.large)

    def row(self, work: str, milliseconds: float, megabytes: float, aim: str, notes: str = "") -> None:
        row(work, f"{milliseconds:.0f} ms", f"{milliseconds / self.baseline:.2f} C", f"{megabytes:.0f} MB", aim, notes)

    def server(self, root: Path) -> Client:
        return Client(f"{self.options.binary} lsp", root, PATIENCE)

    def check(self, path: Path, precision: str = "full", times: int = 1) -> Run:
        return run([self.options.binary, "check", "--format=json", "--precision", precision, path], times)

    def start(self) -> None:
        if not self.guix:
            return
        path, wanted = self.guix / PACKAGES, self.guix / "gnu/packages/perl.scm"
        source = Source(path.read_text())
        position = source.position(source.text.index("(list perl)") + len("(list "))
        started = time.perf_counter()
        with self.server(self.guix) as client:
            client.open(path, source.text)
            # An answer may come before the workspace has been scanned, and lack the target.
            while [file for file, _ in client.definitions(path, position)] != [wanted]:
                if path.as_uri() in client.settled and not client.definitions(path, position):
                    raise WrongAnswer(f"`perl` in {path.name} leads nowhere")
                if time.perf_counter() - started > PATIENCE:
                    raise WrongAnswer(f"`perl` in {path.name} does not lead to {wanted.name}")
                time.sleep(PAUSE)
            work = f"Start to the first right definition in `{PACKAGES}`"
            self.row(work, since(started), client.peak_megabytes(), "30 C, 1 GB")

    def edits(self) -> None:
        if self.guix:
            self.edit(self.guix, PACKAGES, lists, "0.4 C")
            self.edit(self.guix, "gnu/services/base.scm", procedures, "0.4 C")
            self.edit(self.guix, "gnu/packages/python-xyz.scm", lists, "1 C")
        alone = Path(tempfile.mkdtemp(dir=self.scratch))
        shutil.copy(self.large, alone)
        self.edit(alone, self.large.name, procedures, "0.4 C")

    def edit(self, root: Path, name: str, hosts: Hosts, aim: str) -> None:
        path = root / name
        with self.server(root) as client:
            times = time_edits(client, path, Source(path.read_text()), EDITS, hosts)
            megabytes = client.peak_megabytes()
        settled = f"settled in {statistics.median(times.settled):.0f} ms"
        self.row(f"Edit to answer in `{name}`, median", statistics.median(times.answered), megabytes, aim, settled)

    def references(self) -> None:
        if not self.guix:
            return
        name, path, other = "package-name", self.guix / "guix/packages.scm", self.guix / PACKAGES
        source, hovered = Source(path.read_text()), Source(other.read_text())
        use = next(form for form in source.at.values() if form.word(0) == name)
        at = {"textDocument": {"uri": path.as_uri()}, "position": source.position(use.items[0].start)}
        with self.server(self.guix) as client:
            client.open(path, source.text)
            client.open(other, hovered.text)
            client.diagnostics(path)
            client.diagnostics(other)
            started, hovers = time.perf_counter(), []
            search = client.begin("textDocument/references", {**at, "context": {"includeDeclaration": True}})
            while search not in client.responses:
                time.sleep(PAUSE)
                asked = time.perf_counter()
                client.ask("hover", other, hovered.position(hovered.text.index("url-fetch")))
                hovers.append(since(asked))
            elapsed, megabytes = since(started), client.peak_megabytes()
            found = {reference["uri"] for reference in client.result(search) or []}
        # The text only estimates the users: a call may be quoted, or be of a local with the same name.
        callers = {file.as_uri() for file in scheme_files(self.guix) if calls(file, name)}
        notes = f"{len(found)} files, with {len(found & callers)} of the {len(callers)} whose text has a call"
        notes += f"; slowest of {len(hovers)} hovers meanwhile {max(hovers):.0f} ms"
        self.row(f"References on `{name}`", elapsed, megabytes, "100 C", notes)

    def tree(self) -> None:
        if self.guix:
            self.whole("`check` of Guix", self.check(self.guix), "900 C, 2 GB")
            self.whole("`check --precision quick` of Guix", self.check(self.guix, "quick"), "300 C")

    def fmt(self) -> None:
        if self.guix:
            # A copy, since the files are written.
            copy = shutil.copytree(
                self.guix, self.scratch / "fmt", symlinks=True, ignore=shutil.ignore_patterns(".git")
            )
            result = run([self.options.binary, "fmt", copy], 1)
            self.row("`fmt` of Guix", result.milliseconds, result.megabytes, "50 C")

    def artanis(self) -> None:
        if self.options.artanis:
            self.whole("`check` of Artanis", self.check(self.options.artanis, times=3), "50 C")

    def whole(self, work: str, result: Run, aim: str) -> None:
        warnings = len(re.findall(r'"severity":\s*"(?:warning|error)"', result.output))
        self.row(work, result.milliseconds, result.megabytes, aim, f"{warnings} warnings and errors")

    def files(self) -> None:
        for folder in self.options.corpus:
            short = [file for file in scheme_files(folder) if file.read_bytes().count(b"\n") <= MAX_LINES]
            results = {file: self.check(file) for file in short}
            slowest = max(results, key=lambda file: results[file].milliseconds)
            missed = sum(result.milliseconds > 10 * self.baseline for result in results.values())
            work = f"`check` of one file of up to {MAX_LINES:,} lines in `{folder.resolve().name}`, slowest"
            notes = f"`{slowest.relative_to(folder)}`; {missed} of {len(short)} files miss the aim"
            self.row(work, results[slowest].milliseconds, results[slowest].megabytes, "10 C", notes)

    def cycle(self) -> None:
        counts = SMALL_CYCLE, 10 * SMALL_CYCLE
        small, large = (self.check(write_cycle(self.scratch, count), times=3) for count in counts)
        growth = f"{large.milliseconds / small.milliseconds:.1f} times the time"
        growth += f" and {large.megabytes / small.megabytes:.1f} times the memory of {SMALL_CYCLE}"
        work = f"`check` of {counts[1]:,} modules in one cycle"
        self.row(work, large.milliseconds, large.megabytes, f"15 times those of {SMALL_CYCLE}", growth)


ROWS: dict[str, Callable[[Table], None]] = {
    "start": Table.start,
    "edits": Table.edits,
    "references": Table.references,
    "tree": Table.tree,
    "fmt": Table.fmt,
    "artanis": Table.artanis,
    "files": Table.files,
    "cycle": Table.cycle,
}


def since(started: float) -> float:
    return 1000 * (time.perf_counter() - started)


def scheme_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix in ENDINGS and path.is_file())


def calls(file: Path, name: str) -> bool:
    return re.search(rf"\({re.escape(name)}\s", file.read_text(errors="replace")) is not None


def write_cycle(scratch: Path, count: int) -> Path:
    """Guile modules, each of which calls procedures of the next one and of a far one, and uses a shared macro."""
    root = Path(tempfile.mkdtemp(dir=scratch))
    (root / "ring").mkdir()
    (root / "ring/syntax.scm").write_text(
        "(define-module (ring syntax) #:export (twice))\n(define-syntax-rule (twice f x) (f (f x)))\n"
    )
    steps = range(20)
    for own in range(count):
        near, far = (own + 1) % count, (own + count // 2) % count
        exports = " ".join(f"step-{own}-{step}" for step in steps)
        imports = " ".join(f"#:use-module (ring {name})" for name in ("syntax", f"m{near}", f"m{far}"))
        text = f"(define-module (ring m{own}) {imports} #:export ({exports}))\n"
        for step in steps:
            text += f"(define (step-{own}-{step} f n)\n"
            text += f"  (cond ((zero? n) (twice f {step}))\n"
            text += f"        ((odd? n) (step-{near}-{step} (lambda (x) (f (+ x 1))) (- n 1)))\n"
            text += f"        (else (step-{far}-{(step + 1) % len(steps)} f (- n 1)))))\n"
        (root / f"ring/m{own}.scm").write_text(text)
    return root


def modules(options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        table = Table(options, Path(scratch).resolve())
        header("Work", "Time", "Ratio", "Peak memory", "Aim", "Notes")
        for name in options.rows:
            ROWS[name](table)
