"""The constants of the clustering segmenter. Times are in seconds."""

from dataclasses import dataclass

from msa_core.errors import MsaError

FEATURE_BANKS = {
    "spectrogram": "linear",
    "mfcc": "pitch",
    "rhythm-patterns": "bark",
    "spectrum-descriptors": "bark",
    "constant-q": "pitch",
}
GROUPINGS = ("means", "agglomerative", "voting", "dtw")
INDICES = ("dunn", "davies-bouldin")


@dataclass(frozen=True)
class Settings:
    """`types` is the number of kinds of section; with 0, `index` chooses it."""

    feature: str = "mfcc"
    grouping: str = "means"
    types: int = 0
    index: str = "dunn"
    seed: int = 0

    # From the paper, sections 3.1, 3.2 and 4.5.
    coefficients: int = 40
    low_pass_beats: int = 11  # H_N
    peak_distance: float = 6.0
    level_beats: int = 5
    threshold: float = 0.2  # T_a
    restarts: int = 10

    # Left open by the paper.
    kernel: float = 32.0
    fewest_types: int = 4
    most_types: int = 8

    def __post_init__(self) -> None:
        choices = {"feature": tuple(FEATURE_BANKS), "grouping": GROUPINGS, "index": INDICES}
        for name, allowed in choices.items():
            if (value := getattr(self, name)) not in allowed:
                raise MsaError(f"'{name}' cannot be {value!r}; it takes {', '.join(allowed)}")
        if self.types < 0:
            raise MsaError(f"'types' cannot be {self.types}; give a count, or 0 to have it chosen")
        if not self.kernel > 0:
            raise MsaError(f"'kernel' must be above 0 s, not {self.kernel}")

    @property
    def banks(self) -> tuple[str, ...]:
        """The front end's banks that these settings need."""
        return ("mel", FEATURE_BANKS[self.feature])
