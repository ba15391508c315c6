"""What the default segmenter has learnt, and its form in a model file."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import ClassVar

import numpy as np

from msa_core.arrays import Floats
from msa_core.models import Part
from msa_core.naming import PART_NAMES
from msa_core.nn import Network, numbered
from msa_core.nn.layers import Dense
from msa_core.segmenters.learned.decoding import LONGEST
from msa_core.segmenters.learned.inputs import NAMING_INPUTS, PAIR_INPUTS, REVIEW_INPUTS
from msa_core.segmenters.learned.network import INPUTS, OUTPUTS
from msa_core.segmenters.learned.stored_settings import DecoderSettings, FeatureSettings

# The inputs and outputs of the perceptrons
PAIRS = {"pairs": PAIR_INPUTS}, ("same",)
REVIEW = {"review": REVIEW_INPUTS}, ("boundary",)
NAMES = {"names": NAMING_INPUTS}, PART_NAMES


@dataclass(frozen=True, eq=False)
class Model:
    """`boundaries` are networks whose logits are averaged. The others are perceptrons.

    Older models have no `review`. `lengths` has log priors by length in beats, for a "steady"
    beat and for a "free" one.
    """

    PART: ClassVar[str] = "segmenter"

    boundaries: tuple[Network, ...]
    lengths: Mapping[str, Floats]
    pairs: Network
    names: Network
    features: FeatureSettings
    decoder: DecoderSettings
    review: Network | None = None

    def __post_init__(self) -> None:
        if not self.boundaries:
            raise ValueError("there is no boundary network")
        if not all(isinstance(each.layers[-1], Dense) for each in self.boundaries):
            raise ValueError("a boundary network does not end in a dense layer")
        for prior in (self.lengths["steady"], self.lengths["free"]):
            if prior.shape != (LONGEST + 1,) or not np.isfinite(prior).all():
                raise ValueError(f"a length prior is not {LONGEST + 1} numbers")

    @classmethod
    def from_part(cls, part: Part) -> "Model":
        networks, lengths = part.networks, part.parameters["lengths"]
        return cls(
            tuple(
                network.reading(INPUTS, OUTPUTS)
                for name, network in networks.items()
                if name.startswith("boundaries")
            ),
            {name: np.array(prior, np.float32) for name, prior in lengths.items()},
            networks["pairs"].reading(*PAIRS),
            networks["names"].reading(*NAMES),
            part.settings("features", FeatureSettings),
            part.settings("decoder", DecoderSettings),
            networks["review"].reading(*REVIEW) if "review" in networks else None,
        )

    def part(self, trained_on: dict[str, int]) -> Part:
        parameters = {
            "features": asdict(self.features),
            "decoder": asdict(self.decoder),
            "lengths": {name: prior.tolist() for name, prior in self.lengths.items()},
        }
        names = numbered("boundaries", len(self.boundaries))
        networks = dict(zip(names, self.boundaries, strict=True))
        networks |= {"pairs": self.pairs, "names": self.names}
        networks |= {"review": self.review} if self.review else {}
        bands = ("mel", "pitch", *["low"] * self.features.low_bass, *["voice"] * self.hears_singing)
        return Part(parameters, trained_on, networks, bands)

    @property
    def hears_singing(self) -> bool:
        return any("voice" in network.inputs for network in self.boundaries)
