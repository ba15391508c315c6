"""The silence that a lossy encoder puts first, which we trim and rekordbox plays."""

import re
from pathlib import Path

from msa_host.audio.ffmpeg import ask
from msa_host.audio.headers import mp3_trimmed_samples

_MP4_SUFFIXES = (".m4a", ".mp4", ".m4b", ".m4v", ".mov")


def encoder_delay(audio: Path, sample_rate: float) -> float:
    """The seconds that our reading of an MP3 or MP4 file leaves out at its start; else 0."""
    if audio.suffix.lower() in _MP4_SUFFIXES:
        return _mp4_trimmed_samples(audio) / sample_rate
    with audio.open("rb", buffering=0) as file:
        return mp3_trimmed_samples(file) / sample_rate


def _mp4_trimmed_samples(audio: Path) -> int:
    """ffmpeg skips what the edit list or Apple's tag says, and notes that on the first packet."""
    query = ["-select_streams", "a:0", "-read_intervals", "%+#1", "-show_packets"]
    found = re.search(rb"^skip_samples=(\d+)", ask("ffprobe", audio, *query).stdout, re.MULTILINE)
    return int(found[1]) if found else 0
