"""Fitting the shipped segmenter to a few examples, with no PyTorch.

The hidden layers stay. The last layers, the length priors and the decoder's settings move, each
with a pull towards a known good value, so that a few examples cannot undo what hundreds taught.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from mir_eval.util import match_events

from msa_core.arrays import Floats
from msa_core.errors import MsaError
from msa_core.models import Models, Part
from msa_core.nn import Network
from msa_core.nn.layers import AddInput, Dense
from msa_core.segmenters.learned import Settings
from msa_core.segmenters.learned.decoding import Decoder
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.network import INPUTS, NAMES, OUTPUTS, SECTIONS, embeddings
from msa_core.segmenters.learned.review import best_draft
from msa_core.segmenters.learned.stored_settings import DecoderSettings
from msa_core.training.regression import softmax_weights
from msa_core.training.segmenter.dataset import AugmentedExample, Variant
from msa_core.training.segmenter.sections import Found, Rows, decoder_of, name_rows, pair_rows
from msa_core.training.segmenter.targets import (
    boundary_targets,
    length_counts,
    length_priors,
    name_targets,
)

# The pulls, as ridges against the log likelihood of all the beats, or of all the examples' time
_BOUNDARY_PULL, _BEAT_NAME_PULL, _PAIR_PULL, _NAME_PULL = 100.0, 300.0, 0.1, 0.3
_FREE_BIAS = 10.0  # a constant input so large that the pull hardly holds the bias
_SHIPPED_SECTIONS = 100  # what the shipped length priors count as
_BIASES, _PRIOR_WEIGHTS = np.arange(0, 4.1, 1 / 3), (1, 2.5)  # the latter times the shipped one
_USUAL_BIAS = 7 / 3  # above the shipped one, whose logits are surer than those fitted here
_SETTING_PULL = 0.1  # F-measure, summed over the examples, for the square of a change
_INNER_FOLDS = 4
_TOLERANCES = (0.5, 1.5, 3.0)
_PHRASE_LIKE = 0.55  # annotated sections for each phrase that the shipped model finds


class _Heard(NamedTuple):
    """An example as the shipped model hears it. `rows` has what the new weights are given."""

    variant: Variant
    decoder: Decoder
    rows: Floats


def adapt(examples: Sequence[AugmentedExample], seed: int = 0) -> Part:
    """Nothing is left to chance, so the seed has no bearing."""
    if not examples:
        raise MsaError("the segmenter needs recordings that are annotated with several sections")
    shipped, variants = Models.shipped().get(Model), [each.variants[0] for each in examples]
    decoders = [decoder_of(variant, shipped) for variant in variants]
    rows = [_rows(shipped, variant) for variant in variants]
    heard = list(map(_Heard, variants, decoders, rows))
    boundaries = _with_change(shipped.boundaries, _boundary_change(heard, with_names=True))
    model = replace(shipped, boundaries=boundaries, lengths=_lengths(shipped, variants))
    # The user's own kind of section counts for more than our themes.
    model = replace(model, decoder=replace(_best_settings(model, heard), cuts_classical_form=False))
    if sum(len(each.edges) - 1 for each in variants) > _PHRASE_LIKE * sum(
        _phrases(each, shipped) for each in decoders
    ):
        model = replace(model, decoder=replace(model.decoder, cuts_phrases=False))
    # Labels that never recur only number the sections.
    grouped = [len(set(each.labels)) < len(each.labels) for each in variants]
    found = [Found.of(each, model) for each in variants if any(grouped) or each.is_song]
    if any(grouped):
        model = replace(model, pairs=_perceptron(model.pairs, pair_rows(found), _PAIR_PULL))
    model = replace(model, names=_perceptron(model.names, name_rows(found, model), _NAME_PULL))
    return model.part(Counter(example.source for example in examples))


def _rows(model: Model, variant: Variant) -> Floats:
    """The embeddings and the inputs, of which the sound is as faint as it is to them in a song."""
    inputs, share = [], model.decoder.soundless_share
    for _, counted, features in variant.windows:
        sound = np.zeros((len(features.harmony), len(INPUTS["sound"])), np.float32)
        if features.sound is not None:
            sound = features.sound * (
                1 - share * features.voice[0, INPUTS["voice"].index("present")]
            )
        inputs.append(np.hstack([features.harmony, sound])[counted])
    return np.hstack([*embeddings(model.boundaries, variant.windows, share), np.vstack(inputs)])


def _boundary_change(heard: Sequence[_Heard], *, with_names: bool = False) -> Floats:
    """The weights of the rows and, last, the bias that are best added to each output."""
    rows = np.vstack([each.rows for each in heard])
    logits = np.vstack([each.decoder.logits for each in heard])
    change = np.zeros((rows.shape[1] + 1, len(OUTPUTS)))
    targets = np.concatenate([boundary_targets(each.variant) for each in heard])[:, None]
    change[:, [SECTIONS]] = _change(rows, logits[:, [SECTIONS]], targets, 1, _BOUNDARY_PULL)
    names = np.vstack([name_targets(each.variant) for each in heard])
    if with_names and names.any():
        change[:, NAMES] = _change(rows, logits[:, NAMES], names, 1, _BEAT_NAME_PULL)
    return change


def _with_change(networks: Sequence[Network], change: Floats) -> tuple[Network, ...]:
    """The networks with new last layers, and one more that is linear in their inputs.

    That one hears what the others learnt to pass over, since it marked nothing in their music.
    """
    # The logits are a mean, which is now over one more.
    count = len(networks) + 1
    sizes = [*(each.embedding_size for each in networks), len(INPUTS["harmony"])]
    *own, harmony, sound = np.split(count * change[:-1], np.cumsum(sizes))
    zeros = np.zeros(len(OUTPUTS), np.float32)
    linear = Network(
        {name: INPUTS[name] for name in ("harmony", "sound")},
        OUTPUTS,
        (
            Dense(_half(harmony), zeros),
            AddInput(_half(sound), zeros, "sound"),
            Dense(np.eye(len(OUTPUTS), dtype=np.float32), _half(count * change[-1])),
        ),
    )
    pairs = zip(networks, own, strict=True)
    return (*(_changed(*pair, zeros, scale=count / len(networks)) for pair in pairs), linear)


def _lengths(shipped: Model, variants: Sequence[Variant]) -> dict[str, Floats]:
    counts = length_counts(variants)
    share, own = counts.sum() / (counts.sum() + _SHIPPED_SECTIONS), length_priors(counts)
    return {
        name: (old + share * (own[name] - old)).round(3) for name, old in shipped.lengths.items()
    }


def _best_settings(model: Model, heard: Sequence[_Heard]) -> DecoderSettings:
    """The bias and the weight of the prior that find the examples' boundaries best.

    The review knows only the shipped kind of section, so it stays only if it does better still.
    Each example is heard by weights that did not learn from it, as new music is.
    """
    if len(heard) < 2:
        return model.decoder
    old, as_shipped = replace(model.decoder, least_chance=0.0), 0.0
    totals = defaultdict[tuple[float, float], float](float)
    for fold in np.array_split(np.arange(len(heard)), min(len(heard), _INNER_FOLDS)):
        change = _boundary_change([each for at, each in enumerate(heard) if at not in fold])
        for variant, decoder, rows in (heard[at] for at in fold):
            logits = decoder.logits + rows @ change[:-1] + change[-1]
            decoder = replace(decoder, logits=logits, lengths=model.lengths)
            as_shipped += _hit_rate(variant, best_draft(decoder, model, Settings()).boundaries)
            for factor in _PRIOR_WEIGHTS:
                stored = replace(old, prior_weight=factor * old.prior_weight)
                choices = replace(decoder, stored=stored).choices(Settings())
                for bias in _BIASES.tolist():
                    biased = replace(decoder, stored=replace(stored, bias=bias))
                    found = biased.chosen(choices, Settings().detail)
                    totals[bias, factor] += _hit_rate(variant, found)

    def merit(setting: tuple[float, float]) -> float:
        change = (setting[0] - _USUAL_BIAS) ** 2 + np.log10(setting[1]) ** 2
        return float(round(totals[setting] - _SETTING_PULL * change, 6))

    bias, factor = max(totals, key=merit)
    if round(as_shipped, 6) > merit((bias, factor)):
        return model.decoder
    return replace(old, bias=bias, prior_weight=factor * old.prior_weight)


def _hit_rate(variant: Variant, boundaries: Sequence[float]) -> float:
    """The mean F-measure over the tolerances."""
    true, found = variant.edges, np.array([0, *boundaries, variant.duration])
    hits = [len(match_events(true, found, tolerance)) for tolerance in _TOLERANCES]
    return float(2 * np.mean(hits) / (len(true) + len(found)))


def _phrases(decoder: Decoder, model: Model) -> int:
    outline = best_draft(decoder, model, Settings()).outline
    spans = np.column_stack([outline.edges[:-1], outline.edges[1:]])[outline.sounding]
    return sum(1 + len(decoder.phrase_boundaries(*span)) for span in spans)


def _perceptron(network: Network, rows: Rows | None, pull: float) -> Network:
    if rows is None:
        return network
    hidden = network.embeddings(rows.inputs)
    logits = network.from_embeddings(hidden)
    change = _change(hidden, logits, rows.targets, rows.importance[:, None], pull, constant=1)
    return _changed(network, change[:-1], change[-1])


def _change(
    rows: Floats,
    logits: Floats,
    targets: Floats,
    importance: Floats | float,
    pull: float,
    *,
    constant: float = _FREE_BIAS,
) -> Floats:
    """The weights and, in the last row, the bias of what is best added to the `logits`.

    One column of `targets` is a probability, and several are a choice.
    """
    inputs = np.column_stack([rows, np.full(len(rows), constant, rows.dtype)])
    is_binary = targets.shape[1] == 1
    if is_binary:
        targets, logits = np.hstack([targets, 1 - targets]), np.hstack([logits, 0 * logits])
    weights = softmax_weights(
        inputs, targets * importance, ridge=pull, offsets=logits, tolerance=1e-6
    )
    weights[-1] *= constant
    return np.asarray(weights @ [[1], [-1]] if is_binary else weights)


def _changed(network: Network, weight: Floats, bias: Floats, *, scale: float = 1) -> Network:
    """With these added to its last layer, after that is scaled."""
    last = network.layers[-1]
    assert isinstance(last, Dense)
    changed = Dense(_half(scale * last.weight + weight), _half(scale * last.bias + bias))
    return replace(network, layers=(*network.layers[:-1], changed))


def _half(values: Floats) -> Floats:
    return values.astype(np.float16).astype(np.float32)
