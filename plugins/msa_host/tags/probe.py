"""Ask ffmpeg about a file. Without ffmpeg, or if it fails, the answer is empty."""

import json
from pathlib import Path
from typing import Any

from msa_host.audio.ffmpeg import ask


def probed(path: Path) -> dict[str, Any]:
    """ffprobe's "format", "streams" and "chapters"."""
    answer = _answer(
        "ffprobe", path, "-show_format", "-show_streams", "-show_chapters", "-of", "json"
    )
    found: dict[str, Any] = json.loads(answer.decode(errors="replace") or "{}", strict=False)
    return found


def probed_cover(path: Path, stream: int) -> bytes:
    return _answer("ffmpeg", path, "-map", f"0:{stream}", "-c", "copy", "-f", "image2pipe", "-")


def _answer(name: str, path: Path, *query: str) -> bytes:
    done = ask(name, path, *query)
    return b"" if done.returncode else done.stdout
