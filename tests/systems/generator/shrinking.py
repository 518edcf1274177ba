"""Makes a program smaller while it still shows a disagreement."""

from __future__ import annotations

from collections.abc import Callable

from . import marks
from .judging import Verdict
from .programs import Program

CANDIDATES_AT_ONCE = 24

Judge = Callable[[list[Program]], list[Verdict]]


def shrink(program: Program, symptom: str, judge: Judge) -> Program:
    def showing(choices: list[list[int]]) -> list[list[int]]:
        verdicts = judge([program.without(pieces) for pieces in choices])
        # Taking out a definition that is still used gives a fault, which is a second symptom.
        symptoms = [{disagreement.symptom for disagreement in verdict.disagreements} for verdict in verdicts]
        outcomes = zip(choices, symptoms, strict=True)
        return [pieces for pieces, found in outcomes if symptom in found and found <= allowed]

    allowed = {disagreement.symptom for disagreement in judge([program])[0].disagreements}
    needed: set[int] = set()
    is_last_round = False
    while True:
        lengths = marks.pieces("".join(program.files.values()))
        untried = [piece for piece in lengths if piece not in needed and lengths[piece] > len(program.stand_ins[piece])]
        largest = sorted(untried, key=lambda piece: -lengths[piece])[:CANDIDATES_AT_ONCE]
        if not largest and is_last_round:
            return program
        if not largest:
            # A definition can go once its uses have.
            needed, is_last_round = set(), True
            continue
        spare = [piece for (piece,) in showing([[piece] for piece in largest])]
        needed |= set(largest) - set(spare)
        # Pieces that can each go need not be able to go together.
        if spare:
            program = program.without((showing([spare[: count + 1] for count in range(len(spare))]) or [spare[:1]])[-1])
