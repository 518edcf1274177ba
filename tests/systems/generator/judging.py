"""Holds the server's answers about a batch of programs to their runs."""

from __future__ import annotations

import shlex
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlparse

from client import Client, Json

from . import marks, running
from .programs import FOLDER, Program

PRECISIONS = ("quick", "full")
SECONDS_FOR_AN_ANSWER = 300
WARNING = 2
# The generator is at fault, or the system is.
FAULTY = "faulty-program"


@dataclass(frozen=True)
class Disagreement:
    kind: str
    detail: str

    @property
    def symptom(self) -> str:
        """What must stay the same as the program shrinks. Places change, and any other failure is another fault."""
        return self.detail if self.kind == FAULTY else self.kind


@dataclass
class Verdict:
    disagreements: list[Disagreement] = field(default_factory=list)
    checked: Counter[str] = field(default_factory=Counter)


def position(point: Json) -> marks.Position:
    return point["line"], point["character"]


def write(program: Program, folder: Path) -> dict[Path, marks.Plain]:
    """Writes the program as the server sees it."""
    folder.mkdir(parents=True, exist_ok=True)
    files = {folder / name: marks.plain(text.replace(FOLDER, folder.name)) for name, text in program.files.items()}
    for path, file in files.items():
        path.write_text(file.text)
    return files


def write_traced(program: Program, folder: Path) -> None:
    folder.mkdir(parents=True)
    for name, text in program.files.items():
        (folder / name).write_text(marks.traced(text.replace(FOLDER, folder.name)))


@dataclass
class Trial:
    """One program, at one precision."""

    client: Client
    precision: str
    files: dict[Path, marks.Plain]
    run: running.Run
    verdict: Verdict

    def hold(self) -> None:
        for path, file in self.files.items():
            self.client.open(path, file.text)
        for path in self.files:
            self.hold_reports(path)
            self.hold_callees(path)
        for path in self.files:
            self.client.notify("textDocument/didClose", {"textDocument": {"uri": path.as_uri()}})

    def disagree(self, kind: str, path: Path, place: marks.Position, message: str) -> None:
        detail = f"{path.name}:{place[0] + 1}:{place[1] + 1} ({self.precision}) {message}"
        self.verdict.disagreements.append(Disagreement(kind, detail))

    def hold_reports(self, path: Path) -> None:
        arms = self.files[path].places[marks.ARM]
        for report in self.client.diagnostics(path):
            start, end = position(report["range"]["start"]), position(report["range"]["end"])
            if report["severity"] <= WARNING:
                self.disagree(report["code"], path, start, report["message"])
            elif report["code"] == "dead-branch":
                covered = {arm for arm, place in arms.items() if start <= place < end}
                self.verdict.checked[f"dead branches, {self.precision}"] += bool(covered)
                if covered & self.run.arms:
                    self.disagree("dead-branch", path, start, report["message"])

    def hold_callees(self, path: Path) -> None:
        for call, place in self.files[path].places[marks.CALL].items():
            entered = {procedure for site, procedure in self.run.calls if site == call}
            if not entered:
                continue
            point = {"line": place[0], "character": place[1]}
            hover = (self.client.ask("hover", path, point) or {}).get("contents", {}).get("value", "")
            # An answer that allows for unknown code need list nothing.
            if "unknown" in hover:
                self.verdict.checked[f"calls of unknown code, {self.precision}"] += 1
                continue
            self.verdict.checked[f"known callees, {self.precision}"] += len(entered)
            offered = {self.procedure_at(link) for link in self.client.ask("definition", path, point) or []}
            for missing in entered - offered:
                self.disagree("callee", path, place, f"entered {self.describe(missing)}, which is not offered")

    def procedure_at(self, link: Json) -> int | None:
        """The outermost procedure in the target of a link."""
        file = self.files.get(Path(unquote(urlparse(link["targetUri"]).path)), marks.Plain())
        start, end = position(link["targetRange"]["start"]), position(link["targetRange"]["end"])
        inside = [(place, entry) for entry, place in file.places[marks.ENTRY].items() if start <= place < end]
        return min(inside)[1] if inside else None

    def describe(self, procedure: int) -> str:
        places = ((path, file.places[marks.ENTRY].get(procedure)) for path, file in self.files.items())
        return next(f"the body at {path.name}:{place[0] + 1}:{place[1] + 1}" for path, place in places if place)


def judge(checker: Path, system: str, programs: list[Program]) -> list[Verdict]:
    folders = [f"p{index}" for index in range(len(programs))]
    verdicts = [Verdict() for _ in programs]
    with tempfile.TemporaryDirectory() as scratch:
        traced, plain = Path(scratch).resolve() / "traced", Path(scratch).resolve() / "plain"
        for program, folder in zip(programs, folders, strict=True):
            write_traced(program, traced / folder)
        runs = running.run(system, traced, folders)
        trials = []
        for program, folder, verdict in zip(programs, folders, verdicts, strict=True):
            if failure := runs[folder].failure:
                verdict.disagreements.append(Disagreement(FAULTY, failure))
            else:
                trials.append((write(program, plain / folder), runs[folder], verdict))
        for precision in PRECISIONS if trials else ():
            (plain / "schemeflow.toml").write_text(f'precision = "{precision}"\n[diagnostics]\nsample-data = true\n')
            with Client(shlex.join([str(checker), "lsp"]), plain, SECONDS_FOR_AN_ANSWER) as client:
                for files, run, verdict in trials:
                    Trial(client, precision, files, run, verdict).hold()
                # The server is then not killed in the middle of a message.
                client.request("shutdown", None)
    return verdicts
