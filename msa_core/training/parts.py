"""The parts of a model, and how each is trained."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from msa_core.errors import MsaError
from msa_core.models import Part
from msa_core.training import learned, names, sigmoids
from msa_core.training.example import Example

Lesson = TypeVar("Lesson")


@dataclass(frozen=True)
class Trainer(Generic[Lesson]):
    """`prepare` takes what it needs from one example, or gives None; it may run in another process.

    `fit` raises `MsaError` if the lessons are not enough. `score` gives a held-out piece's figures
    by title. `listens` is false if the part never reads the sound.
    """

    prepare: Callable[[Example], Lesson | None]
    fit: Callable[[Sequence[Lesson]], Part]
    score: Callable[[Part, Lesson], Mapping[str, float]]
    listens: bool = True


TRAINERS: dict[str, Trainer[Any]] = {
    "fitness": Trainer(sigmoids.prepare, sigmoids.fit, sigmoids.score),
    "names": Trainer(names.prepare, names.fit, names.score, listens=False),
    "segmenter": Trainer(learned.prepare, learned.fit, learned.score),
}


def checked_parts(chosen: Sequence[str]) -> list[str]:
    """The chosen parts in the table's order, or all of them if none is chosen."""
    for name in chosen:
        if name not in TRAINERS:
            raise MsaError(f"a model has no part '{name}'; choose from {', '.join(TRAINERS)}")
    return [name for name in TRAINERS if name in chosen or not chosen]
