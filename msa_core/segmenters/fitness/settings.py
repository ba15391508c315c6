"""The constants of the two papers."""

from dataclasses import dataclass, replace

from msa_core.errors import MsaError


@dataclass(frozen=True)
class Settings:
    """The defaults are the journal paper's. Lengths count frames of the half-beat grid.

    `bias` is added to the log-odds that two segments are one part. `naming_weight` is w_l of
    equation 22; at 0 the groups are named after the search.
    """

    kernel_size: int = 32
    candidates: int = 30
    candidate_spacing: int = 8
    dynamic_threshold: bool = True
    fine_rhythm: bool = True
    transposable: bool = False
    length_ratio: float = 1.5
    bias: float = 0.0
    alpha: int = 200
    beta: int = 10
    patience: int = 10
    naming_weight: float = 0.0

    def __post_init__(self) -> None:
        for name, least in _LEAST.items():
            if not getattr(self, name) >= least:
                raise MsaError(f"{name} must be at least {least}, not {getattr(self, name)}")


_LEAST = {
    "kernel_size": 2,
    "candidates": 0,
    "candidate_spacing": 1,
    "length_ratio": 1,
    "bias": -10,
    "alpha": 1,
    "beta": 1,
    "patience": 1,
    "naming_weight": 0,
}

JOURNAL = Settings()
MIREX = replace(
    JOURNAL,
    kernel_size=40,
    candidate_spacing=12,
    dynamic_threshold=False,
    fine_rhythm=False,
    length_ratio=1.2,
    alpha=50,
)
PRESETS = {"journal": JOURNAL, "mirex": MIREX}
