"""What speaks for a reading as sonata form, and what gives it away as a rondo or a dance."""

from dataclasses import dataclass

import numpy as np

from msa_core.classical.alignment import Path
from msa_core.classical.movement import frames
from msa_core.classical.recapitulation import OPENING, Unrepeated

_TRUE_DEVELOPMENT, _GRAND_EXPOSITION = 0.3, frames(60)
_REFRAIN = 0.5  # the likeness of a first theme that returns as a rondo's does
_APART = frames(40)  # from a statement of the first theme to one that is not its continuation
_SOME_RETURN = 1.2  # of the evidence


@dataclass(frozen=True)
class Plan:
    """The first frames of the parts, in the movement without its repeats."""

    exposition: int
    development: int
    recapitulation: int
    path: Path

    @property
    def is_developed(self) -> bool:
        length = self.development - self.exposition
        return self.recapitulation - self.development > _TRUE_DEVELOPMENT * length


def sonata_evidence(music: Unrepeated, plan: Plan) -> dict[str, float]:
    """Each sign counts only up to where it is plain, so that none can make up for all others."""
    start, end, reprise, path = plan.exposition, plan.development, plan.recapitulation, plan.path
    length, middle = max(end - start, 1), (start + end) // 2
    gains = path.gains * (path.rows < end) / length
    moved, late = path.layers > 0, path.rows >= middle
    opens = path.rows < start + min(length // 4, frames(12))
    first = _up_to(path.gains[opens & np.isin(path.layers, (0, 5))].sum(), 3.0)
    second = _up_to(gains[moved].sum(), 0.05)
    opening, lowered = music.like_opening(start)[[0, 5]]
    plain = _up_to(
        np.maximum(opening, lowered)[max(reprise - 3, 0) : reprise + 4].max() - 0.35, 0.3
    )
    return {
        "length": 3 * _up_to(np.log(length / frames(20)), 1.3),
        "opening returns": 2 * first,
        "second half is transposed": 2 * second,
        "both": 2 * first * second,
        "opening returns as it was": 2 * plain,
        "all three": 3 * plain * second * _up_to((reprise - end) / length, 0.3),
        "returned": 2 * _up_to(gains.sum(), 0.16),
        "second half unchanged": 2 * _up_to(gains[~moved & late].sum(), 0.08),
        "development": 2 * _up_to((reprise - end) / length, 0.4),
        "recapitulation": 3 * _up_to((len(music) - reprise) / length - 0.4, 0.55),
        "away in the exposition": 2 * music.away[middle : end + 1].mean(),
        "home in the development": 2 * music.home[end : reprise + 1].mean(),
        "home in the recapitulation": 2 * music.home[reprise:].mean(),
    }


def is_rondo(music: Unrepeated, plan: Plan) -> bool:
    """Whether the first theme also comes back at length in its own key.

    A coda may bring it back, after a true development.
    """
    likeness, length = np.ones(len(music)), plan.development - plan.exposition
    for offset in range(0, min(3 * OPENING, len(music) - plan.exposition), OPENING):
        own = music.like_opening(plan.exposition + offset)[0]
        near = np.max([np.roll(own, shift - offset) for shift in range(-2, 3)], axis=0)
        likeness = np.minimum(likeness, near)
    places, reprise = np.arange(len(music)), plan.recapitulation
    elsewhere = (places < reprise - _APART) | (places > reprise + _APART) & (not plan.is_developed)
    elsewhere &= places > plan.exposition + max(length // 2, _APART)
    elsewhere[-OPENING:] = False  # the rolls bring the opening itself here
    return bool(likeness[elsewhere].max(initial=0) > _REFRAIN)


def is_dance(plan: Plan, evidence: dict[str, float], repeats_second_half: bool) -> bool:
    """Whether the opening fails to return, as in a binary dance. A long movement may hide it."""
    is_grand = (
        plan.is_developed
        and plan.development - plan.exposition > _GRAND_EXPOSITION
        and not repeats_second_half
    )
    has_returned = (
        evidence["opening returns"] + evidence["opening returns as it was"] > _SOME_RETURN
    )
    return not (has_returned or is_grand)


def _up_to(value: float, plain: float) -> float:
    return float(np.clip(value / plain, 0, 1))
