"""Fills the holes of templates at random."""

from __future__ import annotations

import random
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from . import marks
from .definitions import DEFINITIONS
from .forms import FORMS, PROBES, SIMPLEST
from .grammar import Definition, Form, place

HOLE = re.compile(r"\{([^{}]*)\}")
NAME = re.compile(r"\$([a-z][a-z-]*)([?!]?)")
HELD_KINDS = ["any"] * 7 + ["proc0"] * 3 + ["proc1", "int", "list"]
TOP_RANK = 2


@dataclass(frozen=True)
class Scope:
    depth: int
    rank: int = TOP_RANK
    # The uses of each definition or variable, the latest last.
    groups: tuple[Sequence[Form], ...] = ()
    # Templates that never return, and can be used only in the present extent.
    exits: tuple[str, ...] = ()

    def with_uses(self, uses: Sequence[Form]) -> Scope:
        return replace(self, groups=(*self.groups, uses))


@dataclass(frozen=True)
class Defined:
    text: str
    uses: list[Form]
    # The names that the text has and the uses mention.
    exports: list[str]


class Writer:
    def __init__(self, system: str, seed: int) -> None:
        self.system = system
        self.random = random.Random(seed)
        self.count = 0
        # For each piece that shrinking can take out, what to put in its place.
        self.stand_ins: dict[int, str] = {}
        # A program has only some of the forms, so that those meet more often.
        self.forms = [form for form in FORMS if system in form.systems and self.keeps(form)]

    def keeps(self, form: Form) -> bool:
        return not HOLE.search(form.text) or form.weight > 1 or self.random.random() < 0.6

    def fresh(self) -> int:
        self.count += 1
        return self.count

    def piece(self, text: str, stand_in: str) -> str:
        number = self.fresh()
        self.stand_ins[number] = stand_in
        return marks.around(marks.PIECE, number, text)

    def expression(self, kind: str, scope: Scope) -> str:
        text = self.fill(self.choose(kind, scope), kind, replace(scope, depth=scope.depth - 1))
        return self.piece(text, self.fill(SIMPLEST[kind], kind, scope))

    def choose(self, kind: str, scope: Scope) -> str:
        if scope.exits and scope.depth >= 0 and self.random.random() < 0.15:
            return f"(if {{test}} {self.random.choice(scope.exits)} {{T arm}})"
        # The latest definitions are the likeliest, so that nearby code shares its state.
        for group in reversed(scope.groups):
            uses = self.fitting(group, kind, scope, spare_depth=2)
            if uses and self.random.random() < 0.3:
                return self.draw(uses)
        forms = self.fitting(self.forms, kind, scope, spare_depth=1 if kind in ("test", "proc0", "proc1") else 0)
        return self.draw(forms) if forms else SIMPLEST[kind]

    def fitting(self, forms: Sequence[Form], kind: str, scope: Scope, spare_depth: int) -> list[Form]:
        """Forms of the kind. Past the depth, only those with no holes."""
        kinds = (kind, "T") if scope.depth > 0 else (kind,)
        may_nest = scope.depth + spare_depth > 0
        return [
            form
            for form in forms
            if form.kind in kinds
            and form.rank <= scope.rank
            and self.system in form.systems
            and (may_nest or "{" not in form.text)
        ]

    def draw(self, forms: list[Form]) -> str:
        return self.random.choices(forms, [form.weight for form in forms])[0].text

    def fill(self, template: str, kind: str, scope: Scope, suffix: int | None = None) -> str:
        suffix = suffix or self.fresh()
        parts, procedure = [], 0
        for position, part in enumerate(HOLE.split(NAME.sub(rf"\g<1>{suffix}\2", template))):
            if position % 2 == 0:
                parts.append(part)
            elif part in ("enter", "again"):
                procedure = self.fresh() if part == "enter" else procedure
                parts.append(marks.around(marks.ENTRY, procedure, ""))
            elif part == "call":
                parts.append(marks.around(marks.CALL, self.fresh(), ""))
            elif part == "definitions":
                text, scope = self.definitions(self.random.randint(1, 2), scope)
                parts.append(text)
            else:
                parts.append(self.hole(re.sub(r"\bT\b", kind, part).split(), kind, scope, suffix))
        return "".join(parts)

    def hole(self, words: list[str], whole_kind: str, scope: Scope, suffix: int) -> str:
        kind, probed = words[0], None
        for word in words[1:]:
            if variable := re.fullmatch(r"(\w+)([:=])(\w+)", word):
                name, held = f"{variable[1]}{suffix}", variable[3]
                uses = place(held, name, f"(set! {name} VALUE)")
                # A variable that holds no value of use, such as the result of a `do`, is left alone.
                if held in PROBES:
                    scope = scope.with_uses(uses if variable[2] == "=" else uses[:1])
                probed = (name, held)
            elif word == "^raise":
                scope = replace(scope, exits=(*scope.exits, "(raise {any})"))
            elif word.startswith("^"):
                scope = replace(scope, exits=(*scope.exits, f"({word[1:]}{suffix} {{{whole_kind}}})"))
            elif word.startswith("rank"):
                scope = replace(scope, rank=int(word[4:]), exits=())
            elif word == "sealed":
                scope = replace(scope, exits=())
        if "probe" in words and probed:
            return self.probe(*probed, scope)
        text = self.expression(kind, scope)
        return marks.around(marks.ARM, self.fresh(), text) if "arm" in words else text

    def probe(self, name: str, kind: str, scope: Scope) -> str:
        if kind.startswith("proc") and int(kind[4:]) >= scope.rank:
            return name
        template = self.random.choice(PROBES[kind]).replace("$x", name)
        return self.fill(template, "do", Scope(depth=-2))

    def definitions(self, count: int, scope: Scope) -> tuple[str, Scope]:
        texts = []
        for _ in range(count):
            defined = self.define(self.draw_definition(DEFINITIONS), scope)
            texts.append(defined.text)
            scope = scope.with_uses(defined.uses)
        return "\n".join(texts), scope

    def draw_definition(self, definitions: list[Definition]) -> Definition:
        fitting = [definition for definition in definitions if self.system in definition.systems]
        return self.random.choices(fitting, [definition.weight for definition in fitting])[0]

    def define(self, definition: Definition, scope: Scope) -> Defined:
        kind, suffix = self.random.choice(HELD_KINDS), self.fresh()
        rank = scope.rank if self.random.random() < 0.7 else self.random.randint(0, scope.rank)
        # State starts simple, so that something can be known of it.
        depth = scope.depth if definition.defers else min(scope.depth, 0)
        text = self.fill(definition.text, kind, replace(scope, depth=depth, rank=rank, exits=()), suffix)
        own = {match[0] for match in NAME.finditer(definition.text)}
        shared = {match[0] for use in definition.uses for match in NAME.finditer(use.text)} & own

        def named(match: re.Match[str]) -> str:
            return f"{match[1]}{suffix}{match[2]}" if match[0] in shared else match[0]

        uses = [
            replace(
                use,
                kind=kind if use.kind == "T" else use.kind,
                text=re.sub(r"\bT\b", kind, NAME.sub(named, use.text)),
                rank=rank if definition.defers else 0,
            )
            for use in definition.uses
        ]
        return Defined(self.piece(text, ""), uses, [NAME.sub(named, name) for name in sorted(shared)])
