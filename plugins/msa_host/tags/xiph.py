"""Vorbis comments and pictures, in FLAC (RFC 9639) and in Ogg (RFC 3533); FLAC's cue sheet."""

import base64
import io
import shutil
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

from msa_host.ogg import with_checksum
from msa_host.tags.fields import Cover, Tags
from msa_host.tags.id3 import skip_id3

_STREAM_INFO, _COMMENTS, _CUE_SHEET, _PICTURE, _LAST = 0, 4, 5, 6, 0x80
LARGEST_BLOCK = 2**24 - 1
_FRONT_COVER = 3
_TRACKS_AT, _TRACK, _INDEX = 395, struct.Struct(">QB26xB"), struct.Struct(">QB3x")
# Capture pattern and version, flags, granule position, serial number, page number, CRC, segments
_PAGE = struct.Struct("<5sBqIIIB")
_FULL, _CONTINUED = 255, 1


def copy_flac(source: BinaryIO, target: BinaryIO, tags: Tags) -> None:
    blocks = [each for each in _flac_blocks(source) if each[0] != _COMMENTS]
    blocks.append((_COMMENTS, _comments(tags)))
    if tags.cover:
        blocks.append((_PICTURE, _picture(tags.cover)))
    target.write(b"fLaC")
    for count, (kind, content) in enumerate(blocks, start=1):
        flags = kind | _LAST * (count == len(blocks))
        target.write(bytes([flags]) + len(content).to_bytes(3, "big") + content)
    shutil.copyfileobj(source, target)


def flac_track_starts(file: BinaryIO) -> list[tuple[int, float]]:
    """The number and the INDEX 01, in seconds, of each track of a CUESHEET block."""
    blocks = dict(_flac_blocks(file))
    sheet, starts = blocks.get(_CUE_SHEET, b""), []
    rate = int.from_bytes(blocks.get(_STREAM_INFO, b"")[10:13], "big") >> 4
    at = _TRACKS_AT + 1
    while rate and at + _TRACK.size <= len(sheet):
        offset, number, count = _TRACK.unpack_from(sheet, at)
        at += _TRACK.size
        if len(indices := sheet[at : at + count * _INDEX.size]) == count * _INDEX.size:
            starts += [
                (number, (offset + o) / rate) for o, n in _INDEX.iter_unpack(indices) if n == 1
            ]
        at += count * _INDEX.size
    return starts


def _flac_blocks(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """The metadata, after which the file stands at the audio. Other files have none."""
    skip_id3(file)
    is_last = file.read(4) != b"fLaC"
    while not is_last and len(header := file.read(4)) == 4:
        is_last = header[0] >= _LAST
        yield header[0] % _LAST, file.read(int.from_bytes(header[1:], "big"))


def copy_ogg_vorbis(source: BinaryIO, target: BinaryIO, tags: Tags) -> None:
    """The second of the three header packets is replaced, so all later pages are numbered anew."""
    pages = _pages(source)
    flags, granule, serial, lacing, body = next(pages)
    target.write(_page(flags, granule, serial, 0, lacing, body))
    lacing = body = b""
    while sum(size < _FULL for size in lacing) < 2:
        *_, more_lacing, more = next(pages)
        lacing, body = lacing + more_lacing, body + more
    old = next(count for count, size in enumerate(lacing, start=1) if size < _FULL)
    picture = (
        [b"METADATA_BLOCK_PICTURE=" + base64.b64encode(_picture(tags.cover))] if tags.cover else []
    )
    packet = b"\x03vorbis" + _comments(tags, *picture) + b"\x01"
    body = packet + body[sum(lacing[:old]) :]
    lacing = bytes([_FULL] * (len(packet) // _FULL) + [len(packet) % _FULL]) + lacing[old:]
    number, at = 1, 0
    for first in range(0, len(lacing), _FULL):
        own = lacing[first : first + _FULL]
        flags = _CONTINUED * (first > 0 and lacing[first - 1] == _FULL)
        granule = 0 if min(own) < _FULL else -1
        target.write(_page(flags, granule, serial, number, own, body[at : at + sum(own)]))
        number, at = number + 1, at + sum(own)
    for later, (flags, granule, serial, lacing, body) in enumerate(pages, start=number):
        target.write(_page(flags, granule, serial, later, lacing, body))


def _pages(file: BinaryIO) -> Iterator[tuple[int, int, int, bytes, bytes]]:
    while header := file.read(_PAGE.size):
        _, flags, granule, serial, _, _, segments = _PAGE.unpack(header)
        lacing = file.read(segments)
        yield flags, granule, serial, lacing, file.read(sum(lacing))


def _page(flags: int, granule: int, serial: int, number: int, lacing: bytes, body: bytes) -> bytes:
    page = _PAGE.pack(b"OggS\0", flags, granule, serial, number, 0, len(lacing)) + lacing + body
    return with_checksum(page)


def _comments(tags: Tags, *others: bytes) -> bytes:
    comments = [
        f"{name.upper()}={value}".encode(errors="replace")
        for name, values in tags.fields.items()
        for value in values
        if name.isascii() and name.isprintable() and "=" not in name
    ] + list(others)
    vendor, *sized = (struct.pack("<I", len(each)) + each for each in (b"msa-vamp", *comments))
    return vendor + struct.pack("<I", len(sized)) + b"".join(sized)


def _picture(cover: Cover) -> bytes:
    from PIL import Image

    size = (0, 0)  # which the format takes for unknown
    with suppress(OSError, ValueError, Image.DecompressionBombError):
        size = Image.open(io.BytesIO(cover.content)).size
    kind = cover.mime_type.encode("ascii", "replace")
    about = struct.pack(">6I", 0, *size, 24, 0, len(cover.content))
    return struct.pack(">2I", _FRONT_COVER, len(kind)) + kind + about + cover.content
