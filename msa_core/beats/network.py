"""The beat network: dilated convolutions over the frames, after Davies and Böck (2019).

For each frame it gives the logit of a beat, the logit that such a beat opens a bar, and logits
over `PERIODS` for the time between the beats there.
"""

from dataclasses import asdict, dataclass
from typing import ClassVar

import numpy as np

from msa_core.arrays import Floats
from msa_core.beats import inputs
from msa_core.features.banks import COMMON_MEL_BANDS
from msa_core.features.recording import Features
from msa_core.listeners import Listener
from msa_core.models import Models, Part
from msa_core.nn import Network, Stream, numbered

BANKS = ("mel", "pitch")
PERIODS = np.geomspace(0.24, 1.5, 24)  # seconds
PERIOD_STEP = 8  # frames from one estimate of the period to the next
INPUTS = {"frames": inputs.INPUTS}
OUTPUTS = ("beat", "downbeat", *numbered("period", len(PERIODS)))

_CHUNK = 4096  # frames at a time


@dataclass(frozen=True, eq=False)
class Logits:
    """`beat` and `downbeat` are (frames,); `period` is (frames / PERIOD_STEP, PERIODS)."""

    beat: Floats
    downbeat: Floats
    period: Floats


@dataclass(frozen=True)
class InputSettings:
    """`quietest_level` is a share of the recording's usual power: what is quieter is not turned up.

    Only at 0 can the network run before the whole recording is there.
    """

    quietest_level: float = 0.002


TRAINED_INPUTS = InputSettings(quietest_level=0.0)


@dataclass(frozen=True)
class DecoderSettings:
    """Stored with the network: see `Part.settings` before adding one.

    Beats less likely than `weakest_clarity` on average are no pulse. A pause has less than
    `pause_power` of the usual power. `keeps_grid` mends the slips in music played to a click.
    `chord_weight` is that of a change of chord beside the logit of a downbeat. `whole_bars` makes
    repeats agree on their bars, allows five and seven, and lets the bars decide a doubtful tempo.
    `fast_credit` is the weight of a vote for a fast tempo, against one for half of it.
    """

    weakest_clarity: float = 0.25
    pause_power: float = 1e-4
    keeps_grid: bool = False
    chord_weight: float = 0.0
    whole_bars: bool = False
    fast_credit: float = 1.0


TRAINED_DECODER = DecoderSettings(
    keeps_grid=True, chord_weight=0.5, whole_bars=True, fast_credit=1.5
)


@dataclass(frozen=True, eq=False)
class BeatModel:
    PART: ClassVar[str] = "beats"

    network: Network
    decoder: DecoderSettings
    inputs: InputSettings

    @classmethod
    def from_part(cls, part: Part) -> "BeatModel":
        network = part.networks["beats"].reading(INPUTS, OUTPUTS)
        if network.step != 1 or network.reach == np.inf:
            raise ValueError("the network does not answer each frame from those near it")
        decoder = part.settings("decoder", DecoderSettings)
        return cls(network, decoder, part.settings("inputs", InputSettings))

    def part(self, trained_on: dict[str, int]) -> Part:
        parameters = {"inputs": asdict(self.inputs), "decoder": asdict(self.decoder)}
        return Part(parameters, trained_on, {"beats": self.network}, BANKS)


def usual_power(mel: Floats) -> float:
    """The mean power of the common bands in the louder frames, whatever silence lies around."""
    power = mel[:, :COMMON_MEL_BANDS].mean(axis=1, dtype=float)
    return max(float(power @ np.sqrt(power) / max(np.sqrt(power).sum(), 1e-30)), 1e-30)


def network_logits(features: Features, model: BeatModel) -> Logits:
    """The network's answer for a recording with at least one frame, a chunk at a time."""
    share = model.inputs.quietest_level
    logits = _listener(model, share and share * usual_power(features.band("mel"))).answer(features)
    return Logits(logits[:, 0].copy(), logits[:, 1].copy(), logits[::PERIOD_STEP, 2:].copy())


def beat_listeners(models: Models) -> list[Listener]:
    """For a head start on `network_logits`, unless the model needs the whole recording's power."""
    model = models.get(BeatModel)
    return [] if model.inputs.quietest_level else [_listener(model, 0)]


def _listener(model: BeatModel, quietest: float) -> Listener:
    def logits(mel: Floats, pitch: Floats) -> Floats:
        return model.network(inputs.network_inputs(mel[:, :COMMON_MEL_BANDS], pitch, quietest))

    reach = inputs.REACH + int(model.network.reach)
    return Listener(model, BANKS, Stream(logits, reach=reach, chunk=_CHUNK))
