"""Fitting the perceptrons that group and name.

Both learn on the sections that the model itself finds, mistakes included, as they will meet them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.naming import PART_NAMES
from msa_core.segmenters.learned import Settings
from msa_core.segmenters.learned.grouping import linked_groups, panel_cues, panel_odds
from msa_core.segmenters.learned.network import Weights
from msa_core.segmenters.learned.odds import boundary_odds
from msa_core.segmenters.learned.outline import Evidence, Outline
from msa_core.segmenters.learned.roles import role_cues
from msa_core.training.learned.perceptrons import fit_perceptron
from msa_core.training.learned.takes import Take

_FEWEST_ROWS = 100  # with fewer pairs or named sections than this, nothing sound can be learnt


@dataclass(frozen=True, eq=False)
class Found:
    """The sections found in a take, and the cues of their pairs."""

    take: Take
    outline: Outline
    panels: list[tuple[Ints, Floats]]

    @classmethod
    def of(cls, take: Take, networks: Sequence[Weights], lengths: Weights) -> "Found":
        odds = boundary_odds(take.views, take.windows, networks)
        evidence = Evidence(take.views, take.spans, take.duration, odds)
        outline = evidence.outline(evidence.boundaries(lengths, Settings()))
        return cls(take, outline, panel_cues(take.views, outline.beats, outline.cuts))

    def shares(self, annotated: Sequence[str], labels: Sequence[str]) -> Floats:
        """(sounding sections, labels): the share of the piece's time that has each label."""
        seconds = self.take.overlaps(self.outline.edges)[self.outline.sounding]
        return np.asarray(seconds @ (np.array(annotated)[:, None] == labels) / self.take.duration)


def fit_pairs(found: Sequence[Found]) -> Weights | None:
    """A pair's target is the chance that two moments, one from each section, are the same part."""
    inputs, agreeing, importance = [], [], []
    for each in found:
        if not each.take.labels:
            continue
        shares = each.shares(each.take.labels, sorted(set(each.take.labels)))
        for members, cues in each.panels:
            pairs = np.triu_indices(len(members), 1)
            first, second = (shares[members[side]] for side in pairs)
            inputs.append(cues[pairs])
            agreeing.append((first * second).sum(axis=1, keepdims=True))
            importance.append(first.sum(axis=1) * second.sum(axis=1))
    return _fitted(inputs, agreeing, importance, epochs=15)


def fit_names(found: Sequence[Found], pairs: Weights) -> Weights | None:
    inputs, named = [], []
    for each in found:
        if not set(each.take.names) & {"verse", "chorus"}:
            continue
        beats = each.outline.beats
        same = panel_odds(each.panels, len(beats), pairs)
        groups = linked_groups(same, beats)
        inputs.append(role_cues(each.take.views, beats, groups, np.nan_to_num(same)))
        named.append(each.shares(each.take.names, PART_NAMES))
    return _fitted(inputs, named, [shares.sum(axis=1) for shares in named], epochs=8)


def _fitted(
    inputs: list[Floats], amounts: list[Floats], totals: list[Floats], *, epochs: int
) -> Weights | None:
    if sum(map(np.count_nonzero, totals)) < _FEWEST_ROWS:
        return None
    importance = np.concatenate(totals)
    targets = np.concatenate(amounts) / (importance[:, None] + 1e-12)
    return fit_perceptron(np.concatenate(inputs), targets, importance, epochs=epochs)
