"""Every reading of a movement, and the choice among them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from msa_core.classical.letters import read_letters
from msa_core.classical.movement import Movement, Reading, frames
from msa_core.classical.pointing import Clues, pointer_of
from msa_core.classical.repeats import Repeat, find_repeats
from msa_core.classical.returns import Returns, read_minuet
from msa_core.classical.rondo import read_rondo
from msa_core.classical.sonata import read_sonata
from msa_core.classical.strophes import read_strophes
from msa_core.classical.variations import read_variations
from msa_core.models import Part
from msa_core.naming import KINDS, THEMES

SHORTEST, LONGEST = frames(12), frames(30 * 60)  # memory grows with the square of the length

BOUNDARIES = ("second half", "exposition", "development", "recapitulation", *THEMES[1:])
QUESTIONS = ("kind", *BOUNDARIES)
_SHORTEST_REPEAT = frames(4.5)
_SURE_OF_KIND = 0.5  # a wrong name is worse than none
_RULED_OUT = "ruled out"


@dataclass(frozen=True, eq=False)
class ClassicalModel:
    """For each question that a reading asks, the weight of each clue."""

    PART: ClassVar[str] = "classical"

    weights: Mapping[str, Mapping[str, float]]

    @classmethod
    def from_part(cls, part: Part) -> "ClassicalModel":
        stored = part.parameters["weights"]
        return cls({q: {name: float(w) for name, w in stored[q].items()} for q in QUESTIONS})

    def part(self, trained_on: dict[str, int]) -> Part:
        return Part({"weights": self.weights}, trained_on)


def read_form(movement: Movement, model: ClassicalModel, style: str) -> tuple[str, Reading]:
    """The likeliest of `KINDS`, or the `style` if that is one and the movement can be read so."""
    found = readings(movement, repeats_of(movement), model)
    if style != "auto":
        kind = style if style in found else "letters"
    else:
        options, plausible = np.arange(len(KINDS)), plausible_of(found)
        chances = pointer_of(model.weights)(
            "kind", kind_clues(plausible), range(len(KINDS)), options
        )
        chances *= [each in plausible for each in KINDS]
        chances /= chances.sum()
        kind = KINDS[chances.argmax()] if chances.max() > _SURE_OF_KIND else "letters"
    return kind, found[kind]


def repeats_of(movement: Movement) -> list[Repeat]:
    return find_repeats(movement.likeness, movement.starts, shortest=_SHORTEST_REPEAT)


def readings(
    movement: Movement, repeats: list[Repeat], model: ClassicalModel
) -> dict[str, Reading]:
    """By kind, for those of which the movement has the makings."""
    point = pointer_of(model.weights)
    found = {
        "song": read_strophes(movement),
        "sonata": read_sonata(movement, repeats, point),
        "variations": read_variations(movement),
        "rondo": read_rondo(movement, repeats),
        "minuet": read_minuet(Returns(movement, repeats)),
    }
    found["letters"] = read_letters(movement, repeats, found["minuet"], found["rondo"], point)
    return {kind: reading for kind, reading in found.items() if reading}


def plausible_of(found: Mapping[str, Reading]) -> dict[str, Reading]:
    return {kind: reading for kind, reading in found.items() if not reading.far_fetched}


def kind_clues(found: Mapping[str, Reading]) -> Clues:
    """Each reading's evidence speaks for or against its own kind."""
    clues = {_RULED_OUT: np.array([-5.0 * (each not in found) for each in KINDS])}
    for kind, reading in found.items():
        own = np.array(KINDS) == kind
        clues[kind] = 3.0 * own
        clues |= {f"{kind}: {name}": value * own for name, value in reading.evidence.items()}
    return clues
