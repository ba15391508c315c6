"""Telling the audio, CUE sheets and MIDI files that we wrote from the user's own.

Ours carry a seal in a tag or a remark: our name, and a digest of the rest. So a file that
the user has edited since is theirs, even if their editor kept the tag.
"""

import hashlib
import io
import re
from pathlib import Path
from typing import BinaryIO

from msa_host.ogg import with_checksum
from msa_host.suffixes import AUDIO_SUFFIXES

# A writer puts this into its file, and `seal` fills it in. It is too long for ID3v1, which lies at
# a file's end and is the only tag that LAME writes where it will do.
BLANK_SEAL = "msa-vamp/1 " + "0" * 24

_SEAL = re.compile(rb"msa-vamp/1 ([0-9a-f]{24})")
_HEAD_BYTES = 1 << 16
_PRECIOUS_SUFFIXES = AUDIO_SUFFIXES | {".cue", ".mid", ".midi"}
_PRECIOUS_CONTENT = re.compile(
    rb"\A(RIFF|RF64|riff|FORM|fLaC|OggS|ID3[\2-\4]|caff|MThd|....ftyp)"
    rb"|^[ \t]*TRACK[ \t]+\d+[ \t]+AUDIO\b|<PRODUCT Name=\"rekordbox\"",
    re.MULTILINE,
)


def must_be_kept(path: Path) -> bool:
    """Whether the file is a recording, a sheet or the like that is not just as we wrote it."""
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
            if found := _SEAL.search(head):
                return found[1] != _digest(file, head, found.start())
    except FileNotFoundError:
        return False
    except PermissionError:
        return True
    is_precious = path.suffix.lower() in _PRECIOUS_SUFFIXES or _PRECIOUS_CONTENT.search(head)
    return bool(head and is_precious)


def seal(file: BinaryIO) -> None:
    """Fill in the blank seal of a finished file, if it has one."""
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    if (start := head.find(BLANK_SEAL.encode())) < 0:
        return
    end = start + len(BLANK_SEAL)
    digest = _digest(file, head, start)
    file.seek(end - len(digest))
    file.write(digest)
    if head.startswith(b"OggS"):
        _renew_page_checksum(file, head.rfind(b"OggS", 0, start))
    file.flush()


def sealed(content: bytes) -> bytes:
    file = io.BytesIO(content)
    seal(file)
    return file.getvalue()


def _digest(file: BinaryIO, head: bytes, start: int) -> bytes:
    """Of all but the seal at `start`. What precedes it in Ogg has a checksum that covers it."""
    running = hashlib.sha256(b"%d" % start if head.startswith(b"OggS") else head[:start])
    file.seek(start + len(BLANK_SEAL))
    while chunk := file.read(1 << 20):
        running.update(chunk)
    return running.hexdigest()[:24].encode()


def _renew_page_checksum(file: BinaryIO, start: int) -> None:
    file.seek(start)
    header = file.read(27)
    lengths = file.read(header[26])
    page = with_checksum(header + lengths + file.read(sum(lengths)))
    file.seek(start)
    file.write(page)
