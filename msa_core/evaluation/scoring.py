"""Every measure at once, against references with variants and several annotators."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from msa_core.errors import MsaError
from msa_core.evaluation.boundaries import boundary_scores
from msa_core.evaluation.formal_distance import formal_distance_ratio
from msa_core.evaluation.frames import Sections
from msa_core.evaluation.grouping import grouping_scores
from msa_core.evaluation.labels import label_accuracy, label_recovery
from msa_core.evaluation.measures import Scores
from msa_core.evaluation.statistics import summarise
from msa_core.evaluation.variants import variants
from msa_core.naming import VOCABULARY, standard_name
from msa_core.results.annotation import Annotation
from msa_core.results.structure import Section, Structure

Reference = Structure | Annotation | Sequence[Annotation]


def evaluate(reference: Reference, estimate: Structure) -> Scores:
    """All of `MEASURES`: the best over a reference's variants, then the mean over annotators."""
    return _mean([_best(annotation, estimate) for annotation in _annotations(reference)])


def agreement(annotations: Sequence[Annotation]) -> Scores | None:
    """The annotators scored against each other, a ceiling for any system; None for just one."""
    pairs = list(permutations(annotations, 2))
    return _mean([_best(one, other.structure) for one, other in pairs]) if pairs else None


def name_recovery(reference: Reference, estimate: Structure) -> dict[str, float]:
    """`label_recovery` on the labels that `evaluate` takes its label accuracy from."""
    pairs = (_best_labelling(annotation, estimate) for annotation in _annotations(reference))
    return _mean([label_recovery(*pair) for pair in pairs])


def segment_statistics(sections: Sequence[Section]) -> dict[str, float]:
    """How many sections and parts there are, and how long the sections are in seconds."""
    lengths = [section.duration for section in sections] or [math.nan]
    return {
        "sections": len(sections),
        "parts": len({section.label.lower() for section in sections}),
        "mean_length": float(np.mean(lengths)),
        "median_length": float(np.median(lengths)),
        "shortest": min(lengths),
        "longest": max(lengths),
    }


def _annotations(reference: Reference) -> Sequence[Annotation]:
    if isinstance(reference, Structure):
        return [Annotation(reference)]
    if not reference:
        raise MsaError("the reference holds no annotation")
    return [reference] if isinstance(reference, Annotation) else reference


def _mean(scores: Sequence[Mapping[str, float]]) -> dict[str, float]:
    return {key: interval.mean for key, interval in summarise(scores).items()}


def _best(annotation: Annotation, estimate: Structure) -> Scores:
    """Each family of measures comes from one variant, so that its P, R and F belong together."""
    readings, found = variants(annotation), estimate.sections
    boundaries = (boundary_scores(reading, found) for reading in readings)
    groupings = (grouping_scores(reading, found) for reading in readings)
    return {
        **max(boundaries, key=lambda scores: (scores["hit_f_3"], scores["hit_f_0.5"])),
        **max(groupings, key=lambda scores: scores["pairwise_f"]),
        "formal_distance_ratio": max(formal_distance_ratio(each, found) for each in readings),
        "label_accuracy": label_accuracy(*_best_labelling(annotation, estimate)),
    }


def _best_labelling(annotation: Annotation, estimate: Structure) -> tuple[Sections, Sections]:
    """Names against names where both sides have some, else labels against labels."""
    readings, true = variants(annotation), annotation.structure
    named = [true.named_sections] if true.names else list(filter(_has_words, readings))
    found = estimate.named_sections or estimate.sections
    if not (named and _has_words(found)):
        named, found = readings, estimate.sections
    elif all(section.label in VOCABULARY for section in found):
        # Our namer can say "verse" but not "Verse 2", so the reference is spelt its way.
        named = [tuple(replace(s, label=standard_name(s.label)) for s in each) for each in named]
    return max(((each, found) for each in named), key=lambda pair: label_accuracy(*pair))


def _has_words(sections: Sections) -> bool:
    """Whether the labels are names, such as verse, and not just letters and silences."""
    labels = {section.label.lower() for section in sections} - {"silence", "end"}
    return any(re.search(r"[^\W\d_]{3}", label) for label in labels)
