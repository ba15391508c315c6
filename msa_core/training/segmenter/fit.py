"""Fitting the default segmenter's model from random weights."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from msa_core.errors import MsaError, MsaWarning
from msa_core.models import Models, Part
from msa_core.nn import Network
from msa_core.segmenters.learned.model import NAMES, PAIRS, REVIEW, Model
from msa_core.segmenters.learned.stored_settings import DecoderSettings
from msa_core.training.networks import Inputs
from msa_core.training.perceptrons import fit_perceptron
from msa_core.training.segmenter.dataset import AugmentedExample, Variant
from msa_core.training.segmenter.fit_boundaries import fit_network
from msa_core.training.segmenter.made_up import drone_variants, song_variants
from msa_core.training.segmenter.sections import Found, Rows, name_rows, pair_rows, review_rows
from msa_core.training.segmenter.targets import length_counts, length_priors

_NETWORKS = 3
_MOST_SYNTHETIC = 80
_SINGER_SHARE = 0.55  # of the variants in which singing is annotated
_FEWEST_ROWS = 100  # with fewer pairs or named sections than this, nothing sound can be learnt
_FEWEST_REVIEWS = 1000

# The gains for fullness were chosen on real recordings. benchmarks/rules.py tries each rule.
_RULES = DecoderSettings(
    off_bar_cost=2.5,
    name_change_gain=0.0,
    sung_bias=0.0,
    departure_cost=1.5,
    framewise_share=0.4,
    sung_fullness_gain=0.5,
    unsung_fullness_gain=3.0,
    thinner_by=0.2,
    trusts_genre=True,
    names_classical_form=True,
)
_REVIEWED: dict[str, Any] = {"bias": 5 / 3, "least_chance": 0.38}


def fit(examples: Sequence[AugmentedExample], seed: int = 0) -> Part:
    """What the examples are too few for is done as by the shipped model."""
    if not examples:
        raise MsaError("the segmenter needs recordings that are annotated with several sections")
    random = np.random.default_rng(seed)
    model = replace(
        Models.shipped().get(Model),
        boundaries=tuple(fit_network(examples, random) for _ in range(_NETWORKS)),
        lengths=length_priors(length_counts(v for each in examples for v in each.variants)),
        decoder=_RULES,
        review=None,
    )
    model = with_perceptrons(model, examples, random)
    return model.part(Counter(example.source for example in examples))


def with_perceptrons(
    model: Model, examples: Sequence[AugmentedExample], random: np.random.Generator
) -> Model:
    """Each learns from what the boundary networks and the perceptrons before it find."""
    eager = replace(model, decoder=replace(model.decoder, **_REVIEWED))
    found = [Found.of(each, eager) for each in _lessons(examples, random)]
    pairs = _perceptron(*PAIRS, pair_rows(found), random, epochs=8, task="group")
    model = replace(model, pairs=pairs or model.pairs)
    if (rows := review_rows(found, model)) and len(rows.inputs) >= _FEWEST_REVIEWS:
        review = _perceptron(*REVIEW, rows, random, epochs=8, task="review", hidden=16)
        model = replace(model, review=review, decoder=eager.decoder)
    rows = name_rows([each.reviewed(model) for each in found if each.variant.is_song], model)
    names = _perceptron(*NAMES, rows, random, epochs=8, task="name", noise=0.5, dropout=0.3)
    return replace(model, names=names or model.names)


def _lessons(examples: Sequence[AugmentedExample], random: np.random.Generator) -> list[Variant]:
    """Audio is scarce, so it is heard both with a singer and without."""
    lessons = []
    for variant in (each for example in examples for each in example.variants + example.collages):
        may_be_sung, is_audio = (
            bool(variant.labels and len(variant.sung)),
            bool(variant.beats.sound),
        )
        is_sung = may_be_sung and (is_audio or random.random() < _SINGER_SHARE)
        lessons += [variant.with_singer(random)] if is_sung else []
        lessons += [variant] if is_audio or not is_sung else []
    heard = sum(bool(each.variants[0].labels and each.variants[0].beats.sound) for each in examples)
    for number in range(min(2 * heard, _MOST_SYNTHETIC)):
        lessons += song_variants(number) + (drone_variants(number) if number % 2 else [])
    return lessons


def _perceptron(
    inputs: Inputs,
    outputs: Sequence[str],
    rows: Rows | None,
    random: np.random.Generator,
    *,
    epochs: int,
    task: str,
    noise: float = 0.25,
    **shape: Any,
) -> Network | None:
    if rows is None or np.count_nonzero(rows.importance) < _FEWEST_ROWS:
        message = (
            f"the corpus has too little to teach the segmenter to {task} sections; "
            "it does so as shipped"
        )
        warnings.warn(message, MsaWarning, stacklevel=2)
        return None
    return fit_perceptron(
        inputs,
        outputs,
        rows.inputs,
        rows.targets,
        random,
        steps=max(300, epochs * len(rows.inputs) // 256),
        importance=rows.importance,
        noise=noise,
        learning_rate=5e-3,
        least_spread=0.05,
        **shape,
    )
