"""Preparing examples, fitting the parts of a model on them, and cross-validating that."""

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from msa_core.errors import MsaError, MsaWarning
from msa_core.models import Part
from msa_core.training.example import Example, fold_of
from msa_core.training.parts import TRAINERS

# Each held-out piece's value, by part, source and title.
Figures = dict[tuple[str, str, str], list[float]]


@dataclass(frozen=True)
class Prepared:
    """What each part can learn from one piece, by the part's name."""

    piece: str
    source: str
    lessons: Mapping[str, Any]


def prepare(example: Example, parts: Sequence[str]) -> Prepared:
    if example.load:
        example = replace(example, load=cache(example.load))
    lessons = {name: TRAINERS[name].prepare(example) for name in parts}
    useful = {name: lesson for name, lesson in lessons.items() if lesson is not None}
    return Prepared(example.piece, example.source, useful)


def fit_parts(
    pieces: Sequence[Prepared], parts: Sequence[str], *, required: bool = False
) -> dict[str, Part]:
    """The parts that the pieces allow. Unless `required`, the others cost only a warning."""
    fitted, reasons = _fit(pieces, parts)
    if reasons and (required or not fitted):
        raise MsaError(f"cannot train on this corpus: {'; '.join(reasons.values())}")
    for name, reason in reasons.items():
        message = f"the model has no '{name}' part and will use the shipped one: {reason}"
        warnings.warn(message, MsaWarning, stacklevel=2)
    return fitted


def cross_validate(
    pieces: Sequence[Prepared], parts: Sequence[str], folds: int
) -> tuple[list[dict[str, Part]], Figures]:
    """For each fold the model fitted without it, and the figures of the held-out pieces."""
    models = []
    figures: Figures = defaultdict(list)
    for fold in range(folds):
        held_out = [piece for piece in pieces if fold_of(piece.piece, folds) == fold]
        rest = [piece for piece in pieces if fold_of(piece.piece, folds) != fold]
        model, reasons = _fit(rest, parts)
        models.append(model)
        for name in reasons:
            message = f"without fold {fold + 1}, too few pieces are left to fit the '{name}' part"
            warnings.warn(message, MsaWarning, stacklevel=2)
        for name, part in model.items():
            for piece in held_out:
                if name in piece.lessons:
                    for title, value in TRAINERS[name].score(part, piece.lessons[name]).items():
                        figures[name, piece.source, title].append(value)
    return models, dict(sorted(figures.items()))


def _fit(
    pieces: Sequence[Prepared], parts: Sequence[str]
) -> tuple[dict[str, Part], dict[str, str]]:
    """The parts that could be fitted, and why each of the others could not."""
    fitted, reasons = {}, {}
    for name in parts:
        lessons = [piece.lessons[name] for piece in pieces if name in piece.lessons]
        try:
            fitted[name] = TRAINERS[name].fit(lessons)
        except MsaError as error:
            reasons[name] = str(error)
    return fitted, reasons
