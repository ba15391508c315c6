"""Counting the frames of MPEG audio, to tell a damaged file from one with junk at its end."""

import mmap
from typing import BinaryIO

# By the header's version bits (3 is MPEG-1) and layer bits (3 is layer I), ISO 11172-3, 13818-3.
_RATES = {3: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}
_KILOBITS = {
    (True, 3): (32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448),
    (True, 2): (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    (True, 1): (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    (False, 3): (32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256),
    (False, 2): (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
    (False, 1): (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
}
_SHORTEST_RUN = 4  # Fewer frames in a row can be chance, in a picture for example.
_UNDECODED_SECONDS = 0.25  # A header frame and the decoder's delay give no samples.


def is_all_decoded(file: BinaryIO, seconds: float) -> bool:
    """Whether the file's frames are whole and last no longer than `seconds`."""
    held, position = 0.0, 0
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        while (position := content.find(b"\xff", position)) >= 0:
            end, run = position, []
            while frame := _frame(content[end : end + 4]):
                end += frame[0]
                run.append(frame[1])
            if len(run) < _SHORTEST_RUN:
                position += 1
            elif end > len(content):
                return False
            else:
                held, position = held + sum(run), end
    return 0 < held <= seconds + _UNDECODED_SECONDS and seconds > 0


def _frame(header: bytes) -> tuple[int, float] | None:
    """The bytes and the seconds of the frame that begins with `header`, if one does."""
    if len(header) < 4 or header[0] != 0xFF or header[1] < 0xE0:
        return None
    version, layer = header[1] >> 3 & 3, header[1] >> 1 & 3
    speed, rate, padding = header[2] >> 4, header[2] >> 2 & 3, header[2] >> 1 & 1
    if version == 1 or layer == 0 or speed in (0, 15) or rate == 3:
        return None
    samples = {3: 384, 2: 1152, 1: 1152 if version == 3 else 576}[layer]
    slot = 4 if layer == 3 else 1
    bytes_a_second = 125 * _KILOBITS[version == 3, layer][speed - 1]
    slots = samples * bytes_a_second // (slot * _RATES[version][rate])
    return (slots + padding) * slot, samples / _RATES[version][rate]
