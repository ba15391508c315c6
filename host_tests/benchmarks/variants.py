"""The same music as people have it: in other files, at other rates, and badly mastered."""

import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from msa_core.arrays import Floats

Maker = Callable[[Path, Path], None]

_LEAD_SECONDS = 20.0
_TAIL_SECONDS = 40.0


@dataclass(frozen=True)
class Variant:
    """`make(clean, target)` takes a stereo WAV file. The music starts `delay` seconds in."""

    file_name: str
    make: Maker
    delay: float = 0.0

    def write(self, clean: Path, folder: Path) -> Path:
        self.make(clean, folder / self.file_name)
        return folder / self.file_name


def _encoded(options: str, before: str = "") -> Maker:
    def make(clean: Path, target: Path) -> None:
        inputs = ["-i", str(clean), *before.split()]
        command = [
            "ffmpeg",
            "-nostdin",
            "-v",
            "error",
            "-y",
            *inputs,
            *options.split(),
            str(target),
        ]
        subprocess.run(command, check=True)

    return make


def _changed(
    change: Callable[[Floats, int], Floats] = lambda samples, _: samples,
    subtype: str = "FLOAT",
    container: str = "WAV",
    new_rate: int | None = None,
) -> Maker:
    def make(clean: Path, target: Path) -> None:
        samples, rate = soundfile.read(clean, dtype="float32")
        if new_rate:
            samples, rate = soxr.resample(samples, rate, new_rate), new_rate
        samples = change(samples, rate)
        if subtype.startswith("PCM"):
            samples = samples.clip(-1, 1)
        soundfile.write(target, samples, rate, subtype, format=container)

    return make


def _stating(share: float) -> Maker:
    """A WAV file whose header gives this share of its true length."""

    def make(clean: Path, target: Path) -> None:
        _changed(subtype="PCM_16")(clean, target)
        content = bytearray(target.read_bytes())
        for field in (4, content.index(b"data") + 4):
            stated = round((len(content) - field - 4) * share / 4) * 4
            content[field : field + 4] = stated.to_bytes(4, "little")
        target.write_bytes(content)

    return make


def _mono(samples: Floats) -> Floats:
    return np.asarray(samples.mean(axis=1, keepdims=True))


def _surround(samples: Floats, _: int) -> Floats:
    centre = _mono(samples)
    return np.hstack([samples, 0.7 * centre, 0 * centre, 0.3 * samples])


def _clipped(samples: Floats, _: int) -> Floats:
    limit = np.quantile(np.abs(samples[::7]), 0.99)
    return np.asarray((samples / limit).clip(-1, 1))


def _with_nans(samples: Floats, rate: int) -> Floats:
    samples[:: rate + 1] = np.nan
    samples[rate // 2 :: 10 * rate] = np.inf
    return samples


def _between_silences(samples: Floats, rate: int) -> Floats:
    return np.pad(samples, ((round(_LEAD_SECONDS * rate), round(_TAIL_SECONDS * rate)), (0, 0)))


_PICTURE = "-f lavfi -i testsrc=size=320x240:rate=1:duration=1"
_TAGGED = "-map 0 -map 1 -c:v png -disposition:v attached_pic -metadata title=Überall"

VARIANTS = {
    **{
        f"wav-{name}": Variant("song.wav", _changed(subtype=subtype))
        for name, subtype in (
            ("8-bit", "PCM_U8"),
            ("16-bit", "PCM_16"),
            ("24-bit", "PCM_24"),
            ("32-bit", "PCM_32"),
            ("double", "DOUBLE"),
        )
    },
    "rf64": Variant("song.wav", _changed(subtype="PCM_24", container="RF64")),
    "header-says-nothing": Variant("song.wav", _stating(0)),
    "header-says-half": Variant("song.wav", _stating(0.5)),
    "header-says-double": Variant("song.wav", _stating(2)),
    "aiff": Variant("song.aiff", _changed(subtype="PCM_16", container="AIFF")),
    "flac": Variant("song.flac", _changed(subtype="PCM_16", container="FLAC")),
    "ogg": Variant("song.ogg", _encoded("-c:a libvorbis -q:a 4")),
    "opus": Variant("song.opus", _encoded("-c:a libopus -b:a 96k -compression_level 3")),
    "mp3-tags-and-cover": Variant("song.mp3", _encoded(f"{_TAGGED} -b:a 128k", _PICTURE)),
    "mp3-variable": Variant("song.mp3", _encoded("-q:a 4")),
    "mp3-variable-no-xing": Variant("song.mp3", _encoded("-q:a 4 -write_xing 0")),
    "m4a": Variant("song.m4a", _encoded("-c:a aac -aac_coder fast -b:a 160k")),
    "aac": Variant("song.aac", _encoded("-c:a aac -aac_coder fast -b:a 160k")),
    "video": Variant("song.mp4", _encoded("-c:v mpeg4 -c:a aac -aac_coder fast", _PICTURE)),
    "wrong-extension": Variant("song.mp3", _changed(subtype="PCM_16", container="FLAC")),
    "non-ascii-name": Variant("Größe 音楽: é.m4a", _encoded("-c:a alac")),
    "dash-name": Variant("-song.m4a", _encoded("-c:a alac")),
    **{
        f"{rate}-hz": Variant("song.wav", _changed(new_rate=rate))
        for rate in (8_000, 22_050, 48_000, 96_000, 384_000)
    },
    "mono": Variant("song.wav", _changed(lambda samples, _: _mono(samples))),
    "surround": Variant("song.wav", _changed(_surround, container="WAVEX")),
    "silent-channel": Variant("song.wav", _changed(lambda samples, _: _mono(samples) * [0, 1])),
    "opposite-phase": Variant("song.wav", _changed(lambda samples, _: samples * [1, -1])),
    "quiet-40-db": Variant("song.wav", _changed(lambda samples, _: samples / 100, "PCM_16")),
    "quiet-80-db-float": Variant("song.wav", _changed(lambda samples, _: samples / 10_000)),
    "clipped": Variant("song.wav", _changed(_clipped)),
    "dc-offset": Variant("song.wav", _changed(lambda samples, _: samples + 0.2)),
    "long-silences": Variant("song.wav", _changed(_between_silences), _LEAD_SECONDS),
    "nan-samples": Variant("song.wav", _changed(_with_nans)),
}
