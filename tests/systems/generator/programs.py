"""Whole programs: a main file, with perhaps libraries and loaded files."""

from __future__ import annotations

from dataclasses import dataclass, replace

from . import marks
from .definitions import DEFINITIONS, VARIABLE
from .writer import Scope, Writer

# It stands for the program's folder in the names of libraries, so that one process can run many programs.
FOLDER = "@folder@"
MAIN = "main.scm"
TRACING = marks.around(marks.IMPORT, 0, "")
GUILE_IMPORTS = """(ice-9 match) (ice-9 control) (srfi srfi-1) (srfi srfi-9) (srfi srfi-9 gnu) (srfi srfi-34)
(srfi srfi-11) (srfi srfi-35) (srfi srfi-111) ((scheme base) #:select (raise-continuable vector-map vector-for-each))
((rnrs hashtables) #:select (make-hashtable hashtable-set! hashtable-contains?))
((rnrs io ports) #:select (flush-output-port)) (ice-9 binary-ports) (srfi srfi-37) (srfi srfi-64)"""
CHEZ_IMPORTS = """(chezscheme) (srfi :158) (only (srfi :128) make-comparator <=?)
(only (srfi :132) list-delete-neighbor-dups)"""
EXPORTABLE = [definition for definition in DEFINITIONS if definition.is_exportable]


@dataclass(frozen=True)
class Program:
    seed: int
    # Marked text, by file name.
    files: dict[str, str]
    stand_ins: dict[int, str]

    def without(self, pieces: list[int]) -> Program:
        chosen = {piece: self.stand_ins[piece] for piece in pieces}
        return replace(self, files={name: marks.replacing(text, chosen) for name, text in self.files.items()})


class Project:
    def __init__(self, system: str, seed: int) -> None:
        self.writer = Writer(system, seed)
        self.random = self.writer.random
        self.files: dict[str, str] = {}
        self.libraries: list[str] = []
        self.scope = Scope(depth=2)
        # Definitions that can be made again, of the variables that the top level has so far.
        self.redefinitions: list[str] = []

    def imports(self) -> str:
        libraries = "".join(f" ({FOLDER} {name})" for name in self.libraries) + TRACING
        if self.writer.system == "guile":
            return f"(use-modules {GUILE_IMPORTS}{libraries})"
        return f"(import {CHEZ_IMPORTS}{libraries})"

    def add_library(self, name: str) -> None:
        texts, exports, inside = [], [], self.scope
        for _ in range(self.random.randint(2, 4)):
            is_exported = self.random.random() < 0.7
            defined = self.writer.define(
                self.writer.draw_definition(EXPORTABLE if is_exported else DEFINITIONS), inside
            )
            texts.append(defined.text)
            inside = inside.with_uses(defined.uses)
            if is_exported:
                exports.append(self.writer.piece(" ".join(defined.exports), ""))
                self.scope = self.scope.with_uses(defined.uses)
        body, names = "\n".join([*texts, self.writer.expression("do", inside)]), " ".join(exports)
        if self.writer.system == "guile":
            self.files[f"{name}.scm"] = (
                f"(define-module ({FOLDER} {name}) #:export ({names}))\n{self.imports()}\n{body}"
            )
        else:
            self.files[f"{name}.sls"] = f"(library ({FOLDER} {name}) (export {names})\n{self.imports()}\n{body})"
        self.libraries.append(name)

    def top_level(self, count: int) -> str:
        """Definitions, most of them followed by some use."""
        texts = []
        for _ in range(count):
            definition = self.writer.draw_definition(DEFINITIONS)
            defined = self.writer.define(definition, self.scope)
            texts.append(defined.text)
            self.scope = self.scope.with_uses(defined.uses)
            if definition is VARIABLE:
                self.redefinitions.append(f"(define {defined.exports[0]} {{{defined.uses[0].kind}}})")
            if definition.defers:
                use = self.writer.draw([use for use in defined.uses if self.writer.system in use.systems])
                texts.append(self.writer.piece(self.writer.fill(use, "do", replace(self.scope, depth=1)), ""))
        return "\n".join([*texts, self.statements(self.random.randint(1, 2))])

    def statements(self, count: int) -> str:
        return "\n".join(self.writer.expression("do", self.scope) for _ in range(count))

    def loads(self) -> str:
        """Loads a file of definitions once, and then twice one that defines variables again."""
        self.files["setup.scm"] = self.top_level(2)
        between = self.top_level(1)
        again = [self.writer.fill(text, "do", replace(self.scope, depth=0)) for text in self.redefinitions]
        self.files["reset.scm"] = "\n".join([*(self.writer.piece(text, "") for text in again), self.statements(1)])
        reset = '(load "reset.scm")'
        return "\n".join(['(load "setup.scm")', between, reset, self.statements(2), self.writer.piece(reset, "")])


def generate(system: str, seed: int) -> Program:
    project = Project(system, seed)
    libraries = project.random.choice([[], [], [], ["base"], ["base", "more"]])
    for name in libraries:
        project.add_library(name)
    parts = [project.imports(), project.top_level(project.random.randint(2, 5 - len(libraries)))]
    if project.random.random() < 0.2:
        parts.append(project.loads())
    project.files[MAIN] = "\n".join([*parts, project.statements(1)])
    return Program(seed, project.files, project.writer.stand_ins)
