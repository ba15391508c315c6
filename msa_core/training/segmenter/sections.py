"""The rows from which the perceptrons learn to group, to review and to name.

They learn on the sections that the model itself finds, mistakes included, as they will meet them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from mir_eval.util import match_events

from msa_core.arrays import Floats
from msa_core.naming import PART_NAMES
from msa_core.segmenters.learned import Settings
from msa_core.segmenters.learned.bar_lines import BarLines
from msa_core.segmenters.learned.decoding import Decoder
from msa_core.segmenters.learned.extremes import corrected
from msa_core.segmenters.learned.grouping import likely, linked_groups
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.naming import naming_features
from msa_core.segmenters.learned.network import embeddings, mean_logits
from msa_core.segmenters.learned.review import Draft, best_draft, review_features
from msa_core.segmenters.learned.singing import presence
from msa_core.training.segmenter.dataset import Variant

_AUDIO_WEIGHT = 3  # of a pair, against one in ready-made chroma, of which corpora have far more
_TOLERANCE = 3.0  # seconds


class Rows(NamedTuple):
    """(rows, inputs), (rows, outputs) and (rows,)."""

    inputs: Floats
    targets: Floats
    importance: Floats


@dataclass(frozen=True, eq=False)
class Found:
    """The sections found in a variant."""

    variant: Variant
    draft: Draft

    @classmethod
    def of(cls, variant: Variant, model: Model) -> "Found":
        return cls(variant, best_draft(decoder_of(variant, model), model, Settings()))

    def reviewed(self, model: Model) -> "Found":
        """What `of` gives with a model that differs only by its perceptrons and their settings."""
        if model.review is None:
            return self
        doubted = self.draft.chances(model.pairs, model.review) < model.decoder.least_chance
        return Found(self.variant, self.draft.without(self.draft.join_times[doubted]))

    def shares(self, annotated: Sequence[str], labels: Sequence[str]) -> Floats:
        """(sounding sections, labels): the share of the time that has each label."""
        outline = self.draft.outline
        seconds = self.variant.overlaps(outline.edges)[outline.sounding]
        has_label = np.array(annotated)[:, None] == labels
        return np.asarray(seconds @ has_label / self.variant.duration)


def decoder_of(variant: Variant, model: Model) -> Decoder:
    heard = embeddings(model.boundaries, variant.windows, model.decoder.soundless_share)
    logits = corrected(mean_logits(model.boundaries, heard), variant.beats, model.decoder)
    beats, settings = variant.beats, model.decoder
    bars = BarLines.among(beats.times, variant.bars, settings.off_bar_cost * (not beats.unsure))
    return Decoder(beats, variant.spans, variant.duration, logits, model.lengths, settings, bars)


def review_rows(found: Sequence[Found], model: Model) -> Rows | None:
    """A boundary's target is whether it is a hit."""
    inputs = []
    hits: list[Floats] = []
    for each in (each for each in found if len(each.draft.joins)):
        inputs.append(review_features(each.draft, each.draft.same(model.pairs)))
        hits.append(np.zeros((len(each.draft.joins), 1)))
        for _, join in match_events(each.variant.edges, each.draft.join_times, _TOLERANCE):
            hits[-1][join] = 1
    return _rows(inputs, hits, [np.ones(len(each)) for each in hits])


def pair_rows(found: Sequence[Found]) -> Rows | None:
    """A pair's target is the chance that two moments, one from each section, are the same part."""
    inputs, agreeing, importance = [], [], []
    for each in found:
        if not each.variant.labels:
            continue
        shares = each.shares(each.variant.labels, sorted(set(each.variant.labels)))
        weight = _AUDIO_WEIGHT if each.variant.beats.sound else 1
        for members, features in each.draft.compared:
            pairs = np.triu_indices(len(members), 1)
            first, second = (shares[members[side]] for side in pairs)
            inputs.append(features[pairs])
            agreeing.append(weight * (first * second).sum(axis=1, keepdims=True))
            importance.append(weight * first.sum(axis=1) * second.sum(axis=1))
    return _rows(inputs, agreeing, importance)


def name_rows(found: Sequence[Found], model: Model) -> Rows | None:
    inputs, named = [], []
    for each in found:
        if not each.variant.is_song:
            continue
        beats, sections = each.variant.beats, each.draft.outline.beats
        same, heard = each.draft.same(model.pairs), each.draft.outline.names
        groups = linked_groups(same, sections, above=likely(beats, model.decoder))
        inputs.append(naming_features(beats, sections, groups, np.nan_to_num(same), heard))
        named.append(each.shares(each.variant.names, PART_NAMES))
        if beats.sound and not presence(beats):  # then no section is more so than the rest
            named[-1][:, PART_NAMES.index("instrumental")] = 0
    return _rows(inputs, named, [shares.sum(axis=1) for shares in named])


def _rows(inputs: list[Floats], amounts: list[Floats], totals: list[Floats]) -> Rows | None:
    if not any(each.any() for each in totals):
        return None
    importance = np.concatenate(totals)
    targets = np.concatenate(amounts) / (importance[:, None] + 1e-12)
    return Rows(np.concatenate(inputs), targets, importance)
