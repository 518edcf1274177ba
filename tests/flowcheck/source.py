"""Just enough of a Scheme reader to know where forms start and end."""

from __future__ import annotations

import bisect
import re
from dataclasses import dataclass, field

TOKEN = re.compile(
    r"""(?P<skip>\s+|;[^\n]*|\#\|.*?\|\#|\#;|\#?(?:,@|['`,])|\#[~$+]@?)
      |(?P<open>(?:\#[vu8]*)?[(\[])|(?P<close>[)\]])
      |(?P<atom>"(?:\\.|[^"\\])*"|\#\\.[^\s()\[\]";]*|\|[^|]*\||[^\s()\[\]";]+|")""",
    re.DOTALL | re.VERBOSE,
)


@dataclass
class Form:
    start: int
    end: int
    atom: str | None = None
    parent: Form | None = field(default=None, repr=False)
    items: list[Form] = field(default_factory=list)

    def word(self, index: int) -> str | None:
        return self.items[index].atom if index < len(self.items) else None

    def procedure_name(self) -> Form | None:
        """The identifier that the source binds this procedure to, if any."""
        if self.word(0) in ("lambda", "λ", "case-lambda"):
            around = self.parent.items if self.parent else []
            if len(around) == 3 and around[0].atom == "define" and around[1].atom:
                return around[1]
            bindings = self.parent.parent if self.parent else None
            outer = bindings.parent if bindings else None
            is_binding = outer and (outer.word(0) or "").startswith("let") and bindings is not outer.items[-1]
            return around[0] if is_binding and len(around) == 2 and around[0].atom else None
        name = self.items[1]
        while name.items:
            name = name.items[0]
        return name

    def makes_procedure(self) -> bool:
        head = self.word(0)
        if len(self.items) < 2:
            return False
        return (
            head in ("lambda", "λ", "case-lambda")
            or (head in ("define", "define*", "define-public") and bool(self.items[1].items))
            or (head == "let" and self.items[1].atom is not None)
        )


class Source:
    def __init__(self, text: str) -> None:
        self.text = text
        self.lines = [0] + [m.end() for m in re.finditer("\n", text)]
        self.root = here = Form(0, len(text))
        self.at: dict[int, Form] = {}
        for token in TOKEN.finditer(text):
            if token.lastgroup == "close":
                if here.parent:
                    here.end, here = token.end(), here.parent
            elif token.lastgroup != "skip":
                form = Form(token.start(), token.end(), token["atom"], here)
                here.items.append(form)
                self.at[form.start] = form
                here = here if form.atom else form
        # Every offset at which a jump counts as landing on a given procedure.
        self.landings: dict[int, int] = {}
        for form in self.at.values():
            if form.makes_procedure():
                name = form.procedure_name()
                for spot in (form, form.items[0], name, name and name.parent):
                    if spot:
                        self.landings.setdefault(spot.start, form.start)

    def line_text(self, line: int) -> str:
        end = self.lines[line + 1] if line + 1 < len(self.lines) else len(self.text)
        return self.text[self.lines[line] : end]

    def position(self, offset: int) -> dict[str, int]:
        line = bisect.bisect_right(self.lines, offset) - 1
        return {"line": line, "character": len(self.text[self.lines[line] : offset].encode("utf-16-le")) // 2}

    def offset(self, position: dict[str, int]) -> int:
        line = min(position["line"], len(self.lines) - 1)
        before = self.line_text(line).encode("utf-16-le")[: 2 * position["character"]]
        return self.lines[line] + len(before.decode("utf-16-le", "ignore"))

    def procedure_at(self, positions: list[dict[str, int]]) -> int | None:
        """Where the procedure starts that a jump to one of these positions lands on."""
        return next((self.landings[at] for at in map(self.offset, positions) if at in self.landings), None)

    def is_quoted(self, form: Form) -> bool:
        if form.parent is None:
            return False
        return self.text[form.start - 1 : form.start] in ("'", "`", "~") or self.is_quoted(form.parent)

    def where(self, offset: int) -> str:
        position = self.position(offset)
        return f"{position['line'] + 1}:{position['character'] + 1}"
