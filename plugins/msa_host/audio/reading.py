"""Reading audio files, whatever their name says they are."""

import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from msa_core.arrays import Floats
from msa_core.errors import MsaError
from msa_core.features.banks import ALL_BANKS
from msa_core.features.recording import Features
from msa_host.audio import ffmpeg, sndfile
from msa_host.audio.stream import AudioStream, Undecodable
from msa_host.files import PathLike

AUDIO_SUFFIXES = frozenset({
    ".wav", ".wave", ".rf64", ".bwf", ".w64", ".aif", ".aiff", ".aifc", ".caf", ".au", ".flac",
    ".ogg", ".oga", ".opus", ".mp3", ".mp2", ".m4a", ".m4b", ".aac", ".wma", ".ape", ".wv", ".ac3",
    ".mka", ".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi",
})  # fmt: skip


def find_audio(folder: PathLike, suffixes: Iterable[str] = AUDIO_SUFFIXES) -> list[Path]:
    """The audio files in a folder and below it, sorted. Hidden files and folders are left out."""
    wanted = set(suffixes)
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if not name.startswith(".")]
    return sorted(path for path in found if path.suffix.lower() in wanted)


@contextmanager
def open_audio(path: PathLike) -> Iterator[AudioStream]:
    """The audio in a file. One that is truncated warns when its blocks run out."""
    name = os.fspath(path)
    with ExitStack() as stack:
        file = stack.enter_context(_open_file(name))
        try:
            try:
                stream = stack.enter_context(sndfile.decoding(file, name))
            except Undecodable as refusal:
                if not file.seekable():
                    raise
                stream = stack.enter_context(ffmpeg.decoding(_find_ffmpeg(refusal), name))
            yield stream
        except Undecodable as cause:
            raise MsaError(f"cannot decode {name}: {cause}") from cause


def _open_file(name: str) -> BinaryIO:
    try:
        if os.path.isfile(name) and os.path.getsize(name) == 0:
            raise MsaError(f"cannot read {name}: the file is empty")
        return open(name, "rb", buffering=0)
    except FileNotFoundError as error:
        raise MsaError(f"cannot read {name}: no such file") from error
    except IsADirectoryError as error:
        raise MsaError(f"cannot read {name}: it is a folder, not an audio file") from error
    except OSError as error:
        raise MsaError(f"cannot read {name}: {error.strerror}") from error


def _find_ffmpeg(refusal: Undecodable) -> str:
    program = shutil.which("ffmpeg")
    if program is None:
        raise Undecodable(f"{refusal}; M4A, AAC, video and other formats need ffmpeg: install it")
    return program


def read_features(path: PathLike, banks: Iterable[str] = ALL_BANKS) -> Features:
    """The features of a file, whose audio is never held whole."""
    with open_audio(path) as stream:
        return stream.features(banks)


def read_audio(path: PathLike) -> tuple[Floats, int]:
    """All the samples of a file, and its sample rate."""
    (samples,), sample_rate = read_spans(path, [(0.0, np.inf)])
    return samples, sample_rate


def read_spans(path: PathLike, spans: Sequence[tuple[float, float]]) -> tuple[list[Floats], int]:
    """The samples from each start to each end, in seconds, and the sample rate.

    Spans may overlap and come in any order. What lies outside the audio is left out, and a sample
    that is not a number becomes zero. The file is decoded from its start, because seeking in
    compressed audio is not exact to the sample.
    """
    with open_audio(path) as stream:
        edges = np.round(np.array(spans, float).reshape(-1, 2) * stream.sample_rate)
        parts: list[list[Floats]] = [[np.zeros((0, stream.channels), np.float32)] for _ in spans]
        position = 0
        for block in stream.blocks():
            inside = (edges - position).clip(0, len(block)).astype(int)
            for kept, (first, last) in zip(parts, inside, strict=True):
                if first < last:
                    kept.append(np.nan_to_num(block[first:last], posinf=0, neginf=0))
            position += len(block)
            if position >= edges.max(initial=0):
                break
    return [np.concatenate(kept) for kept in parts], round(stream.sample_rate)
