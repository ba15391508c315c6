"""Foote's novelty over the features of Paulus and Klapuri. Nothing here loads numba."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats, standardised, unit_rows
from msa_core.errors import MsaError
from msa_core.features.dynamic import is_stationary
from msa_core.features.joined import JoinedSound
from msa_core.features.pooling import pooled
from msa_core.features.recording import Features
from msa_core.features.time_scales import (
    ASPECTS,
    View,
    Views,
    half_beat_edges,
    time_scale_views,
)
from msa_core.results.novelty import SIMILARITY_SIZE, Novelty
from msa_core.similarity.novelty import cosine_novelty, moving_median, pick_peaks, snapped


@dataclass(frozen=True)
class Settings:
    """`kernel` is the checkerboard's whole width in seconds. A peak must rise `threshold` standard
    deviations of the curve above its moving median."""

    kernel: float = 16.0
    aspects: tuple[str, ...] = ASPECTS
    threshold: float = 0.8

    def __post_init__(self) -> None:
        if not self.aspects or not set(self.aspects) <= set(ASPECTS):
            raise MsaError(f"aspects must be some of {', '.join(ASPECTS)}, not {self.aspects}")
        if not 0 < self.kernel <= 600:
            raise MsaError(f"the kernel must be above 0 and at most 600 s, not {self.kernel:g}")


def find_novelty(features: Features, *, settings: Settings = Settings()) -> Novelty:
    """Needs the "mel" bank, and "salience" for harmony. Aspects left out have zero curves."""
    if features.duration <= 0:
        nothing = np.zeros(0)
        return Novelty(0, nothing, nothing, dict.fromkeys(ASPECTS, nothing), (), np.zeros((0, 0)))
    if not features.has_audio and settings.aspects == ("timbre",):
        raise MsaError("ready-made chroma says nothing of timbre; choose harmony or rhythm")
    edges = half_beat_edges(features)
    views = _directions(features, edges, settings.aspects)
    size = max(2, round(2 * settings.kernel / features.beats.period))
    components = {aspect: np.zeros(len(edges) - 1) for aspect in ASPECTS}
    unsmoothed = []
    for view, values in views.items():
        share = cosine_novelty(values, size) / len(views)
        components[view.aspect] += share
        if view.scale == "fine" and view.aspect != "rhythm":
            unsmoothed.append(share)
    curve = np.sum(list(components.values()), axis=0)
    least = moving_median(curve, 2 * size) + settings.threshold * curve.std() + 1e-6
    # Smoothed views tell well whether the music changes, but only roughly when.
    sharp = np.sum(unsmoothed or [curve], axis=0)
    peaks = edges[snapped(pick_peaks(curve, above=least, spacing=size // 4), sharp, size // 12)]
    similarity = _similarity(views, edges)
    return Novelty(
        features.duration, edges[:-1], curve, components, tuple(peaks.tolist()), similarity
    )


def _directions(features: Features, edges: Floats, aspects: tuple[str, ...]) -> Views:
    """The standardised views as unit vectors, with a direction of its own for silence."""
    sound = JoinedSound.of(features)
    sounding = np.diff(sound.joined_times(edges)) > np.diff(edges) / 2
    if is_stationary(sound.features):
        constant = np.column_stack([sounding, ~sounding]).astype(np.float32)
        return {View(aspect, "fine"): constant for aspect in aspects}
    views = {}
    for view, values in time_scale_views(features, edges, aspects).items():
        views[view] = np.zeros((len(values), values.shape[1] + 1), np.float32)
        views[view][sounding, :-1] = unit_rows(standardised(values[sounding]))
        views[view][~sounding, -1] = 1
    return views


def _similarity(views: Views, edges: Floats) -> Floats:
    """One minus the mean of the views' distance matrices, averaged down to a fixed size."""
    steps = np.interp(np.linspace(0, edges[-1], SIMILARITY_SIZE + 1), edges, np.arange(len(edges)))
    # The mean of a block of dot products is the dot product of the means.
    means = np.hstack([pooled(values, 1, steps - 0.5) for values in views.values()])
    return np.asarray((0.5 + 0.5 * (means @ means.T) / len(views)).clip(0, 1))
