"""What the tables of forms and definitions are made of.

Each expression has a *kind*, which keeps a program free of faults whichever way it runs:

| Kind | Value |
|---|---|
| `any`, `int`, `text`, `list` | Anything; an exact integer; a string; a proper list |
| `proc0`, `proc1` | A procedure of one argument. The first kind calls no such procedure, the second only the first. |
| `test`, `do` | An expression for a test; one whose value is not used |
| `T` | In a form, the kind that is wanted. In a definition, one kind that is drawn for it. |

In a template, `$x` is a fresh name, and `{kind word ...}` is a hole for an expression.

| Word | Meaning |
|---|---|
| `x:kind`, `x=kind` | The expression may read `$x`; may also assign it. |
| `arm` | A run records that it was reached. |
| `^k`, `^raise` | It may leave by calling `$k`; by raising. |
| `sealed` | It may not leave by any such means from further out. |
| `probe` | It tests or calls the variable that is named last. |
| `rank0`, `rank1` | It is the body of a `proc0`; of a `proc1`. |

`{enter}` starts the body of a procedure that calls record, and `{again}` another clause of it. `({call}f ...)` is a
call that records which of them it enters. `{definitions}` is a few definitions, which the later holes may use.
"""

from __future__ import annotations

from dataclasses import dataclass

GUILE = ("guile",)
CHEZ = ("chez",)
BOTH = GUILE + CHEZ


@dataclass(frozen=True)
class Form:
    kind: str
    text: str
    systems: tuple[str, ...] = BOTH
    weight: float = 1
    # Only code of at least this rank may use it. Calls lead to lower ranks or earlier code, so programs end.
    rank: int = 0


@dataclass(frozen=True)
class Definition:
    text: str
    # The forms that later code can use.
    uses: list[Form]
    systems: tuple[str, ...] = BOTH
    weight: float = 1
    # Whether a use runs the code in its holes.
    defers: bool = False
    # R6RS lets no library export a variable that is assigned.
    is_exportable: bool = True


def place(kind: str, read: str, write: str) -> list[Form]:
    """The uses of something that holds a value. `write` has `VALUE` where the new one goes."""
    store = write.replace("VALUE", f"{{{kind}}}")
    # What is known after a store must be forgotten if the code before the test can store again.
    probe = f"(begin {store}\n{{do}}\n(let (($seen {read})) {{do seen:{kind} probe}}))"
    return [Form(kind, read, weight=3), Form("do", store, weight=2), Form("do", probe)]
