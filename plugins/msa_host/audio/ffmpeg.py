"""Decoding with the ffmpeg program: M4A, AAC, video files and whatever libsndfile refuses."""

import os
import re
import shutil
import struct
import subprocess
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np

from msa_core.arrays import Floats
from msa_core.errors import MsaWarning
from msa_host.audio.speakers import wav_mask
from msa_host.audio.stream import BLOCK, AudioStream, Undecodable, report_early_end
from msa_host.files import PathLike

_CHUNK_HEADER = struct.Struct("<4sI")
# Starting ffprobe costs about as much as decoding a song, so only larger files are asked.
_PROBED_FROM_BYTES = 16 * 2**20
_ERROR = re.compile(r"\[(?:error|fatal)\] (.+)")
# Logged as errors where streams are joined, though no audio is lost.
_HARMLESS = re.compile(r"non monotonically increasing dts|failed to create or replace stream")
_CUT = re.compile(r"partial file|ended prematurely|buffer exhausted|Invalid PCM packet")


@contextmanager
def decoding(program: str, path: str, name: str, exact: bool = False) -> Iterator[AudioStream]:
    """The first audio track of a file; `name` is for messages. Raises `Undecodable`."""
    source = _source(path)
    encoding = _encoding(path) if exact else ""
    width = 8 if encoding in ("PCM_32", "DOUBLE") else 4
    result = ["-map", "0:a:0", "-map_metadata", "-1", "-c:a", f"pcm_f{8 * width}le"]
    result += ["-f", "wav", "-"]
    # Only errors are logged: the rest quotes the file's tags, which can imitate any line.
    command = [program, "-hide_banner", "-nostats", "-loglevel", "level+error", *source, *result]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log
        ) as process,
    ):
        assert process.stdout is not None
        output = process.stdout
        try:
            if not (header := _format_chunk(output)):
                process.wait()
                raise Undecodable(_cause(_text(log)))
            channels, sample_rate = struct.unpack_from("<HI", header, _CHUNK_HEADER.size + 2)
            layout, size = wav_mask(header) if channels > 2 else 0, width * channels

            def blocks() -> Iterator[Floats]:
                frames = 0
                while count := len(data := output.read(size * BLOCK)) // size:
                    frames += count
                    samples = np.frombuffer(data, f"<f{width}", count * channels)
                    yield samples.reshape(count, channels).copy()
                _report_faults(name, frames / sample_rate, process.wait(), _text(log))

            is_large = os.path.getsize(path) >= _PROBED_FROM_BYTES
            stated = _stated_duration(path) if is_large else 0.0
            yield AudioStream(sample_rate, channels, blocks, stated, encoding, layout)
        finally:
            process.kill()


def ask(name: str, path: PathLike, *query: str) -> subprocess.CompletedProcess[bytes]:
    """Run "ffmpeg" or "ffprobe" on a file. If it is not installed, it fails with no output."""
    if not (program := shutil.which(name)):
        return subprocess.CompletedProcess([name], 1, b"", b"")
    command = [program, *_source(path), *query]
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)


def _source(path: PathLike) -> list[str]:
    """The protocol keeps a name with a colon a file, and a playlist from opening addresses."""
    return ["-protocol_whitelist", "file", "-i", f"file:{os.path.abspath(path)}"]


def _format_chunk(wav: IO[bytes]) -> bytes:
    """Read up to the samples. Gives nothing if the stream ends before them."""
    wav.read(12)
    chunks: dict[bytes, bytes] = {}
    while len(header := wav.read(_CHUNK_HEADER.size)) == _CHUNK_HEADER.size:
        name, length = _CHUNK_HEADER.unpack(header)
        if name == b"data":
            return chunks.get(b"fmt ", b"")
        chunks[name] = header + wav.read(length + length % 2)
    return b""


def _text(log: IO[bytes]) -> str:
    """The log of a process that has ended."""
    log.seek(0)
    return log.read().decode(errors="replace")


def _stated_duration(path: str) -> float:
    """The length that the container gives, or 0 if there is none but a guess from the bit rate."""
    answer, log = _probe(path, "format=duration")
    found = re.search(r"^duration=(\d+\.\d+)", answer, re.MULTILINE)
    return float(found[1]) if found and "Estimating duration" not in log else 0.0


def _encoding(path: str) -> str:
    """libsndfile's name for the samples of a lossless track, and nothing for a lossy one."""
    answer, _ = _probe(path, "stream=codec_name,sample_fmt,bits_per_raw_sample")
    fields = dict(re.findall(r"^(\w+)=(\w+)", answer, re.MULTILINE))
    kind, bits = fields.get("sample_fmt", "").removesuffix("p"), fields.get("bits_per_raw_sample")
    if kind in ("u8", "s16"):
        return "PCM_16"
    if kind == "s32":
        return "PCM_24" if bits and bits.isdecimal() and int(bits) <= 24 else "PCM_32"
    is_lossless = fields.get("codec_name", "").startswith(("pcm_", "wavpack", "dsd_"))
    return {"flt": "FLOAT", "dbl": "DOUBLE"}.get(kind, "") if is_lossless else ""


def _probe(path: str, entries: str) -> tuple[str, str]:
    """ffprobe's lines of NAME=VALUE about the first audio track, and its log."""
    query = ["-loglevel", "warning", "-select_streams", "a:0", "-show_entries", entries]
    probe = ask("ffprobe", path, *query)
    return probe.stdout.decode(errors="replace"), probe.stderr.decode(errors="replace")


def _cause(log: str) -> str:
    if "matches no streams" in log:
        return "it has no audio track"
    if "moov atom not found" in log:
        return "it is not audio, or is truncated and has lost its index"
    return "it is not audio in a format that libsndfile or ffmpeg knows, or it is damaged"


def _report_faults(name: str, seconds: float, status: int, log: str) -> None:
    errors = [error for error in _ERROR.findall(log) if not _HARMLESS.search(error)]
    if seconds == 0 and (status or errors):
        raise Undecodable(_cause(log))
    if status or (errors and _CUT.search(" ".join(errors[-3:]))):
        report_early_end(name, seconds)
    elif errors:
        message = f"{name} is damaged in places, which were skipped (ffmpeg: {errors[0].strip()})"
        warnings.warn(message, MsaWarning, stacklevel=2)
