"""The large parts of a movement that has no form with a name."""

from itertools import pairwise

import numpy as np

from msa_core.classical.binary import second_half
from msa_core.classical.movement import PART, Movement, Reading, Span, frames
from msa_core.classical.pointing import Pointer
from msa_core.classical.repeats import Repeat
from msa_core.classical.sections import best_cut

_LEAST_REPEATED = 0.25  # of the movement, for the repeat signs to give its form
_PLAIN_RETURN = 1.0  # the evidence of a da capo
_LARGEST_PART = 0.75
_SHORTEST_PART, _SHORTEST_BINARY = frames(5), frames(20)


def read_letters(
    movement: Movement,
    repeats: list[Repeat],
    da_capo: Reading | None,
    rondo: Reading | None,
    point: Pointer,
) -> Reading:
    """By its repeats, or else by the returns of its opening, or else as two halves."""
    count = len(movement)
    if 2 * sum(each.length for each in repeats) >= _LEAST_REPEATED * count:
        parts = {0: ""}
        for each in repeats:
            start = max(
                (at for at in parts if each.start - at < _SHORTEST_PART), default=each.start
            )
            parts |= {start: f"repeat {start}", each.again: f"repeat {start}"}
            parts |= {each.end: ""} if count - each.end >= _SHORTEST_PART else {}
    elif rondo and rondo.evidence["three refrains"]:
        parts = {each.start: each.group for each in rondo.parts}
    elif da_capo and da_capo.evidence["returned"] > _PLAIN_RETURN:
        parts = {each.start: each.group for each in da_capo.parts}
    else:
        parts = {0: ""} | ({second_half(movement, point): ""} if count > _SHORTEST_BINARY else {})
    once = count - sum(each.length for each in repeats)
    evidence = {"length": 2 * np.log(once / frames(120)), "repeated": 2 * (count - once) / once}
    while True:
        start, end = max(pairwise([*sorted(parts), count]), key=lambda span: span[1] - span[0])
        if end - start <= max(_LARGEST_PART * count, 4 * _SHORTEST_PART):
            return Reading(tuple(Span(at, "", parts[at]) for at in sorted(parts)), evidence)
        parts[best_cut(movement.cues[:, PART], start, end)] = ""
