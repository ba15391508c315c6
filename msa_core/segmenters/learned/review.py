"""A second look at each boundary, once the sections on both sides of it are known.

The boundary networks hear a beat at a time. Only here can the two halves of a verse be seen to
have one name, to be short together, and never to come apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.naming import PART_NAMES
from msa_core.nn import Network, sigmoid
from msa_core.segmenters.learned.decoding import LONGEST, Decoder, Outline
from msa_core.segmenters.learned.grouping import comparisons, same_part
from msa_core.segmenters.learned.inputs import REVIEW_INPUTS, prefixed, stacked
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.settings import Settings
from msa_core.segmenters.learned.similarity import Matrices
from msa_core.segmenters.learned.singing import section_singing

_OWN_WEIGHT = 0.3  # of a boundary among those that join the same two parts


@dataclass(frozen=True, eq=False)
class Draft:
    """Sections, and the `comparisons` of the sounding ones."""

    decoder: Decoder
    outline: Outline
    compared: list[tuple[Ints, Floats]]

    @classmethod
    def of(
        cls, decoder: Decoder, boundaries: Sequence[float], matrices: Matrices | None = None
    ) -> "Draft":
        outline = decoder.outline(boundaries)
        if not outline.sounding.any():
            return cls(decoder, outline, [])
        compared = comparisons(decoder.beats, outline.beats, outline.start_logits, matrices)
        return cls(decoder, outline, compared)

    @property
    def boundaries(self) -> list[float]:
        return [float(each) for each in self.outline.edges[1:-1]]

    @property
    def joins(self) -> Ints:
        """The sounding sections, numbered among those, that directly follow another."""
        sounding = self.outline.sounding
        return np.flatnonzero(np.r_[False, sounding[:-1]][sounding])

    @property
    def join_times(self) -> Floats:
        return np.asarray(self.outline.edges[:-1][self.outline.sounding][self.joins])

    def same(self, pairs: Network) -> Floats:
        return same_part(self.compared, len(self.outline.beats), pairs)

    def chances(self, pairs: Network, review: Network) -> Floats:
        """That each of the `joins` is a true boundary."""
        if not len(self.joins):
            return np.zeros(0)
        return sigmoid(review(review_features(self, self.same(pairs)))[:, 0]).round(4)

    def without(self, times: Floats, matrices: Matrices | None = None) -> "Draft":
        kept = [each for each in self.boundaries if each not in times]
        return Draft.of(self.decoder, kept, matrices) if len(times) else self


def best_draft(
    decoder: Decoder,
    model: Model,
    settings: Settings,
    candidates: Sequence[float] = (),
    matrices: Matrices | None = None,
) -> Draft:
    """The decoder's boundaries without those that the review doubts, unless they are candidates."""
    choices = decoder.choices(settings, candidates)
    draft = Draft.of(decoder, decoder.chosen(choices, settings.detail), matrices)
    if model.review is None or not decoder.stored.least_chance:
        return draft
    chances = usual = draft.chances(model.pairs, model.review)
    if (boundaries := decoder.chosen(choices, Settings().detail)) != draft.boundaries:
        usual = Draft.of(decoder, boundaries, matrices).chances(model.pairs, model.review)
    # The same share goes at any detail, which so keeps its effect on the number of sections.
    share = np.sum(usual < decoder.stored.least_chance) / max(len(usual), 1)
    doubted = draft.join_times[np.argsort(chances, kind="stable")[: round(share * len(chances))]]
    return draft.without(np.array([each for each in doubted if each not in candidates]), matrices)


def review_features(draft: Draft, same: Floats) -> Floats:
    """(joins, `REVIEW_INPUTS`), given the chance that pairs of the sections are one part."""
    decoder, beats, sections = draft.decoder, draft.decoder.beats, draft.outline.beats
    after, before, same = draft.joins, draft.joins - 1, np.nan_to_num(same)
    counts = sections[:, 1] - sections[:, 0]
    logits = np.log(decoder.nearby_chances[sections[:, 0]] + 1e-3) * (sections[:, 0] > 0)
    names, singing = draft.outline.names, section_singing(beats, sections)
    # Other joins of the same two parts
    twins = same[np.ix_(after, after)] * same[np.ix_(before, before)] * (1 - np.eye(len(after)))
    recurrences = twins.sum(axis=1)
    columns = {
        "logit": logits[after],
        "logit of twins": (twins @ logits[after] + _OWN_WEIGHT * logits[after])
        / (recurrences + _OWN_WEIGHT),
        "last logit": logits[before],
        "next logit": np.r_[logits[1:], 0][after],
        "usual logit": np.full(len(after), logits[after].mean()),
        "usual log length": np.full(len(after), np.log(counts.mean() * beats.period)),
        "twins": np.tanh(recurrences),
        "same part": same[before, after],
        "same name": (names[before] * names[after]).sum(axis=1),
        "singing present": singing["singing present"][after],
        "instrumental piece": bool(beats.sound) * (1 - singing["singing present"][after]),
    }
    spans = {"before": counts[before], "after": counts[after]}
    for span, count in {**spans, "both": counts[before] + counts[after]}.items():
        columns[f"{span} log length"] = np.log(count * beats.period)
        columns[f"{span} length prior"] = decoder.prior[np.minimum(count, LONGEST)]
    for side, chosen in (("before", before), ("after", after)):
        columns[f"{side} apart"] = np.tanh(same[chosen].sum(axis=1) - 1 - recurrences)
        columns[f"{side} sung"] = singing["sung"][chosen]
        columns |= prefixed(side, dict(zip(PART_NAMES, names[chosen].T, strict=True)))
    both = names[before] * names[after]
    columns |= prefixed("both", dict(zip(PART_NAMES, both.T, strict=True)))
    return stacked(columns, REVIEW_INPUTS)
