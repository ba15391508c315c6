"""The note network. It hears which notes are played, whatever the instrument, hall or tuning."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from msa_core.arrays import TINY, Floats, moving_average
from msa_core.features.banks import PITCHES
from msa_core.features.harmony import Harmony, frame_count, quarters
from msa_core.features.levels import relative
from msa_core.features.recording import Features
from msa_core.models import Models, Part
from msa_core.nn import Network, numbered, sigmoid

BANKS = ("mel", "pitch", "low")
# A row is two quarter frames, each with its semitones and then the classes of its bass.
QUARTER = len(PITCHES) + 12
INPUTS = {"bands": (*numbered("earlier", QUARTER), *numbered("later", QUARTER), "tuning")}
OUTPUTS = numbered("note", len(PITCHES))

_RESOLVED = slice(36, None)  # from A4, where a semitone is wider than a partial's peak
_LEVEL_QUARTERS, _FLOOR = 24, 0.01
_LEAST_CLEAR = 0.25  # the usual chance of the likeliest note: in noise there is none so clear


@dataclass(frozen=True, eq=False)
class NoteModel:
    PART: ClassVar[str] = "notes"

    network: Network

    @classmethod
    def from_part(cls, part: Part) -> "NoteModel":
        return cls(part.networks["notes"].reading(INPUTS, OUTPUTS))

    def part(self, trained_on: dict[str, int]) -> Part:
        return Part({}, trained_on, {"notes": self.network}, BANKS)


def harmony_of(features: Features, models: Models) -> Harmony:
    if not features.has_audio:
        return Harmony.of_chroma(features)
    chances = sigmoid(models.get(NoteModel).network(note_inputs(features)))
    clearest = chances.max(axis=1)  # weighed by itself, so that silence does not count
    return Harmony.of_notes(chances * (clearest @ clearest > _LEAST_CLEAR * clearest.sum()))


def note_inputs(features: Features) -> Floats:
    """(half frames, `INPUTS`). The "low" bank may be missing."""
    count = frame_count(features)
    power = relative(quarters(features.band("pitch"), features.frame_rate, count))
    offset, rows = tuning(power), np.zeros((4 * count, QUARTER), np.float32)
    rows[:, : len(PITCHES)] = _levelled(np.maximum(power @ _retuning(offset), 0))
    if "low" in features.bands:
        low = relative(quarters(features.band("low"), features.frame_rate, count))
        rows[:, len(PITCHES) :] = _levelled(low)
    halves = rows.reshape(2 * count, 2 * QUARTER)
    return np.column_stack([halves, np.full(2 * count, 2 * offset, np.float32)])


def tuning(power: Floats) -> float:
    """The part of a semitone by which the partials in a "pitch" bank lie above A = 440 Hz."""
    resolved = power[:, _RESOLVED]
    below, middle, above = resolved[:, :-2], resolved[:, 1:-1], resolved[:, 2:]
    peaks = (middle > below) & (middle >= above)
    totals = below[peaks] + middle[peaks] + above[peaks]
    offsets = (above[peaks] - below[peaks]) / (totals + TINY)
    return float(np.angle(np.sum(totals**0.25 * np.exp(2j * np.pi * offsets))) / (2 * np.pi))


def _retuning(offset: float) -> Floats:
    """The (72, 72) map that gathers a partial's power from the two semitones it lies between."""
    steps = PITCHES[:, None] - PITCHES
    centred = np.maximum(1 - np.abs(steps - offset), 0)
    spill = abs(offset) * (1 - abs(offset))
    sharpened = (steps == 0) - spill / (1 - 2 * spill) * (np.abs(steps) == 1)
    return np.asarray(centred @ sharpened, np.float32)


def _levelled(power: Floats) -> Floats:
    """Compressed, and as loud in a soft passage as in a strong one."""
    near = moving_average(power.mean(axis=1, keepdims=True), _LEVEL_QUARTERS)
    return np.asarray(np.sqrt(np.sqrt(power / (near + _FLOOR))))
