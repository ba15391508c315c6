"""The checksum of an Ogg page (RFC 3533, section 6)."""

import zlib

_CHECKSUM_AT = 22
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def with_checksum(page: bytes) -> bytes:
    """Ogg's CRC has zlib's polynomial, with the bits in the other order and none inverted."""
    before, after = page[:_CHECKSUM_AT], page[_CHECKSUM_AT + 4 :]
    blank = before + bytes(4) + after
    mirrored = zlib.crc32(blank.translate(_MIRRORED), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return before + mirrored.to_bytes(4, "big").translate(_MIRRORED) + after
