"""Fitting the weights by which a boundary's frame, and the kind of form, are chosen."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from msa_core.arrays import Floats, Ints
from msa_core.classical.binary import second_half
from msa_core.classical.cues import CueModel
from msa_core.classical.method import (
    BOUNDARIES,
    QUESTIONS,
    ClassicalModel,
    kind_clues,
    plausible_of,
    readings,
    repeats_of,
)
from msa_core.classical.movement import Movement
from msa_core.classical.pointing import Clues
from msa_core.classical.repeats import Repeat
from msa_core.classical.sonata import read_sonata
from msa_core.errors import MsaError
from msa_core.features.harmony import FRAME
from msa_core.keys import KeyModel, harmony_of
from msa_core.models import Models
from msa_core.naming import KINDS
from msa_core.training.classical.performances import Performance

# How the data sets spell the themes. BPS-FH calls the end of an exposition its coda.
_THEMES = {"tr": "transition", "2nd": "second theme", "closing": "closing", "coda": "closing"}
_RIDGE = 1.5
_SPREAD, _REACH = 1.2, 6  # frames
_NO_INTRODUCTION = 8  # frames


@dataclass(frozen=True, eq=False)
class Lesson:
    """One choice: the `clues` for each option, and the share of the truth that each has."""

    sources: tuple[str, ...]
    question: str
    clues: Clues
    truth: Floats
    kind: str = ""


@dataclass(frozen=True, eq=False)
class Studied:
    """A performance as models that never saw it hear it, with `lessons` on its boundaries."""

    sources: tuple[str, ...]
    kind: str
    movement: Movement
    repeats: list[Repeat]
    lessons: list[Lesson]

    @classmethod
    def of(cls, played: Performance, models: Models) -> "Studied":
        harmony = harmony_of(played.features, models)
        tonality, unsung = models.get(KeyModel).tonality(harmony), np.zeros(len(harmony))
        movement = models.get(CueModel).movement(played.features, harmony, tonality, unsung)
        repeats = repeats_of(movement)
        lessons = boundary_lessons(played, movement, repeats)
        return cls(played.sources, played.kind, _light(movement), repeats, lessons)


def _light(movement: Movement) -> Movement:
    """Without the matrices, which are too large to keep for a whole corpus."""
    return replace(movement, likeness=replace(movement.likeness))


def kind_lessons(studied: Sequence[Studied]) -> list[Lesson]:
    """The evidence for a kind is that of its reading, so the boundaries are learnt first."""
    model = _complete(
        fit_choices([lesson for each in studied for lesson in each.lessons]), BOUNDARIES
    )
    lessons = []
    for each in studied:
        if each.kind in (
            found := plausible_of(readings(_light(each.movement), each.repeats, model))
        ):
            truth = np.asarray(np.array(KINDS) == each.kind, float)
            lessons.append(Lesson(each.sources, "kind", kind_clues(found), truth, each.kind))
    return lessons


def fit_classical(lessons: Sequence[Lesson]) -> ClassicalModel:
    return _complete(fit_choices(lessons), QUESTIONS)


def _complete(weights: dict[str, dict[str, float]], questions: Sequence[str]) -> ClassicalModel:
    if lacking := set(questions) - set(weights):
        raise MsaError(f"no example shows how to find the {min(lacking)} of a movement")
    return ClassicalModel(weights)


def boundary_lessons(
    played: Performance, movement: Movement, repeats: list[Repeat]
) -> list[Lesson]:
    """The choices that reading a movement meets, when all earlier ones were made right."""
    starts, lessons = _true_starts(played), []

    def teach(question: str, clues: Clues, within: range, places: Ints) -> Floats:
        truths = [time / FRAME for name, time in starts if name == question] or [np.inf]
        distances = np.abs(np.subtract.outer(places[within], truths)).min(axis=1)
        if question == "exposition" and truths[0] < _NO_INTRODUCTION:
            distances = np.array(within) * float(_REACH)
        # All that is new in a spliced sonata form is its borrowed introduction.
        if distances.min() < _REACH and (len(played.sources) == 1 or question == "exposition"):
            truth = np.exp(-0.5 * (distances / _SPREAD) ** 2)
            options = {name: values[within].astype(np.float32) for name, values in clues.items()}
            kind = played.form[0].label if question == "exposition" else ""
            lessons.append(Lesson(played.sources, question, options, truth / truth.sum(), kind))
        return np.asarray(np.arange(len(places)) == within[distances.argmin()], float)

    if played.kind == "sonata":
        read_sonata(movement, repeats, teach)
    elif [each.label for each in played.form] == ["A", "B"]:
        second_half(movement, teach)
    return lessons


def _true_starts(played: Performance) -> list[tuple[str, float]]:
    expositions = [each for each in played.form if each.label == "exposition"]
    starts = [("second half" if e.label == "B" else e.label, e.start) for e in played.form]
    starts += [("development", each.end) for each in expositions[-1:]]
    return starts + [
        (_THEMES.get(each.label, each.label), each.start)
        for each in played.labels.get("themes", ())
        if any(part.start < each.start < part.end - 1 for part in expositions)
    ]


def fit_choices(lessons: Sequence[Lesson]) -> dict[str, dict[str, float]]:
    """For each question, the weight of each clue."""
    questions = dict.fromkeys(each.question for each in lessons)
    return {
        question: _weights([each for each in lessons if each.question == question])
        for question in questions
    }


def _weights(lessons: Sequence[Lesson]) -> dict[str, float]:
    """By conditional logistic regression. All lessons of one source and `kind` count as one."""
    names = list(dict.fromkeys(name for each in lessons for name in each.clues))
    clues = np.concatenate(
        [np.column_stack([e.clues.get(name, 0 * e.truth) for name in names]) for e in lessons]
    ).astype(float)
    copies = Counter((each.sources[0], each.kind) for each in lessons)
    sizes = [len(each.truth) for each in lessons]
    shares = np.repeat([1 / copies[each.sources[0], each.kind] for each in lessons], sizes)
    truth, firsts = np.concatenate([each.truth for each in lessons]), np.cumsum([0, *sizes[:-1]])

    def loss(weights: Floats) -> tuple[float, Floats]:
        logs = clues @ weights
        logs -= np.repeat(np.maximum.reduceat(logs, firsts), sizes)
        logs -= np.repeat(np.log(np.add.reduceat(np.exp(logs), firsts)), sizes)
        gradient = clues.T @ (shares * (np.exp(logs) - truth)) + _RIDGE * weights
        return _RIDGE * weights @ weights / 2 - shares * truth @ logs, gradient

    best = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B", tol=1e-6)
    return dict(zip(names, best.x.round(3).tolist(), strict=True))
