"""Fitting the "segmenter" part, the model of the default segmenter."""

import warnings
from collections import Counter
from collections.abc import Sequence

from msa_core.errors import MsaError, MsaWarning
from msa_core.evaluation import HEADLINE, MEASURES, boundary_scores, grouping_scores
from msa_core.models import Part, shipped_model
from msa_core.results.structure import sections_between
from msa_core.segmenters.learned.grouping import panel_odds
from msa_core.segmenters.learned.method import part_labels
from msa_core.segmenters.learned.model import PART, Model
from msa_core.training.learned.boundaries import fit_lengths, fit_network
from msa_core.training.learned.made_up import made_up_takes
from msa_core.training.learned.sections import Found, fit_names, fit_pairs
from msa_core.training.learned.takes import Lesson, prepare

__all__ = ["fit", "prepare", "score"]

_NETWORKS = 3
_MOST_MADE_UP = 80


def fit(lessons: Sequence[Lesson]) -> Part:
    if not lessons:
        raise MsaError("the segmenter needs recordings that are annotated with several sections")
    networks = tuple(fit_network(lessons, seed) for seed in range(_NETWORKS))
    lengths = fit_lengths(lessons)
    takes = [take for lesson in lessons for take in (*lesson.takes, *lesson.collages)]
    heard = sum(bool(each.takes[0].labels and each.takes[0].views.sound) for each in lessons)
    for number in range(min(2 * heard, _MOST_MADE_UP)):
        takes += made_up_takes(number)
    found = [Found.of(take, networks, lengths) for take in takes if take.labels or take.names]
    pairs = fit_pairs(found) or _shipped("group sections").pairs
    names = fit_names(found, pairs) or _shipped("name sections").names
    model = Model(networks, lengths, pairs, names)
    return Part(model.parameters(), Counter(lesson.source for lesson in lessons))


def _shipped(task: str) -> Model:
    message = f"the corpus has too little to teach the segmenter to {task}; it does so as shipped"
    warnings.warn(message, MsaWarning, stacklevel=2)
    return Model.load(shipped_model(PART))


def score(part: Part, lesson: Lesson) -> dict[str, float]:
    model, take = Model.from_parameters(part.parameters), lesson.takes[0]
    found = Found.of(take, model.boundaries, model.lengths)
    outline = found.outline
    labels = part_labels(outline, panel_odds(found.panels, len(outline.beats), model.pairs))
    estimate = sections_between(outline.edges[1:-1], labels, take.duration)
    annotated = take.labels or [""] * (len(take.edges) - 1)
    reference = sections_between(take.edges[1:-1], annotated, take.edges[-1])
    scores = boundary_scores(reference, estimate)
    if take.labels:
        scores |= grouping_scores(reference, estimate)
    return {MEASURES[key]: scores[key] for key in HEADLINE if key in scores}
