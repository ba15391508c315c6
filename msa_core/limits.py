"""The audio that can be analysed. It needs no numpy, so a plugin can refuse before importing it."""

from msa_core.errors import MsaError

LOWEST_RATE = 8_000
HIGHEST_RATE = 384_000
LONGEST_SECONDS = 4 * 3600
# Up to this many seconds, work may begin on the guess that a recording is one piece.
LONGEST_LIKELY_PIECE = 600


def check_rate(sample_rate: float) -> None:
    if not LOWEST_RATE <= sample_rate <= HIGHEST_RATE:
        raise MsaError(
            f"a sample rate of {sample_rate:g} Hz is not supported; "
            f"resample to between {LOWEST_RATE} and {HIGHEST_RATE} Hz"
        )


def check_duration(seconds: float) -> None:
    if seconds > LONGEST_SECONDS:
        raise MsaError(
            f"the audio is longer than the limit of {LONGEST_SECONDS // 3600} hours; "
            "cut it into shorter files"
        )
