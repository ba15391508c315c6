"""What a group's place and size in a piece say of its name, apart from the order of sections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats
from msa_core.results.structure import SILENCE, Section

TRAITS = (
    "constant",
    "share of the piece",
    "log occurrences",
    "log mean seconds",
    "first start",
    "last end",
    "centre",
    "opens the piece",
    "closes the piece",
    "occurs once",
)


def group_traits(sections: Sequence[Section]) -> dict[str, Floats]:
    """The `TRAITS` of each group but silence. Places run from 0 to 1 over the sounding time."""
    sounding = [each for each in sections if each.label != SILENCE and each.duration > 0]
    labels = np.array([each.label for each in sounding])
    seconds = np.array([each.duration for each in sounding])
    shares = seconds / seconds.sum()
    ends = shares.cumsum()
    traits = {}
    for label in dict.fromkeys(labels.tolist()):
        own = labels == label
        traits[label] = np.array(
            [
                1,
                shares[own].sum(),
                np.log(own.sum()),
                np.log1p(seconds[own].mean()),
                (ends - shares)[own][0],
                ends[own][-1],
                np.average((ends - shares / 2)[own], weights=shares[own]),
                own[0],
                own[-1],
                own.sum() == 1,
            ]
        )
    return traits


@dataclass(frozen=True, eq=False)
class Roles:
    """A multinomial logistic regression: `weights` are (TRAITS, PART_NAMES)."""

    weights: Floats

    def log_probabilities(self, sections: Sequence[Section]) -> Mapping[str, Floats]:
        """For each group, of each of `PART_NAMES`."""
        scores = {label: traits @ self.weights for label, traits in group_traits(sections).items()}
        return {label: row - np.logaddexp.reduce(row) for label, row in scores.items()}
