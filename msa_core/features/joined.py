"""A recording with its silences cut out, so that they sway no statistic of the music."""

from dataclasses import dataclass

import numpy as np

from msa_core.arrays import Floats
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans


@dataclass(frozen=True, eq=False)
class JoinedSound:
    """The `features` of the recording's sounding `spans`, (spans, 2) in seconds, end to end."""

    features: Features
    spans: Floats

    @classmethod
    def of(cls, features: Features) -> "JoinedSound":
        rate = features.frame_rate
        spans = np.array(sounding_spans(features)).reshape(-1, 2)
        kept = np.zeros(features.frames, bool)
        for start, end in np.round(spans * rate).astype(int):
            kept[start:end] = True
        bands = {name: values[kept] for name, values in features.bands.items()}
        return cls(Features(float(np.diff(spans).sum()), rate, bands), spans)

    @property
    def joins(self) -> Floats:
        """Where each span starts on the joined time line."""
        lengths = self.spans[:, 1] - self.spans[:, 0]
        return np.asarray(np.cumsum(lengths) - lengths)

    def joined_times(self, times: Floats) -> Floats:
        """Times of the recording on the joined time line; a whole silence maps to one instant."""
        heard = np.clip(times[:, None], self.spans[:, 0], self.spans[:, 1]) - self.spans[:, 0]
        return np.asarray(heard.sum(axis=1))

    def original_times(self, times: Floats) -> Floats:
        """Times of the joined time line in the recording; a join maps to where sound resumes."""
        span = np.searchsorted(self.joins[1:], times, side="right")
        return np.asarray(times + (self.spans[:, 0] - self.joins)[span])

    def original_span(self, start: float, end: float) -> tuple[float, float]:
        """A joined span in the recording's time; if silence parts it, its longest part."""
        parts = np.clip(
            (self.spans[:, :1] - self.joins[:, None]) + [start, end],
            self.spans[:, :1],
            self.spans[:, 1:],
        )
        first, last = parts[np.diff(parts).argmax()]
        return float(first), float(last)
