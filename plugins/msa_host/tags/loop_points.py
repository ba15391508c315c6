"""Loop points, as samplers and game engines read them."""

import struct
from dataclasses import replace
from pathlib import Path

from msa_host.ownership import BLANK_SEAL
from msa_host.tags.fields import Tags
from msa_host.tags.writing import add_chunk, write_tags

_MIDDLE_C, _FORWARD, _FOR_EVER = 60, 0, 0
_OF_THE_OLD_FILE = ("loop", "encode", "software", "itun", "waveformatextensible")


def write_loop_points(path: Path, start: int, stop: int, rate: int, tags: Tags) -> None:
    """Mark the samples from `start` up to `stop` in a file that we have just written.

    Every format gets LOOPSTART and LOOPLENGTH beside the other `tags`, and WAV a `smpl` chunk too.
    """
    fields = {
        name: values
        for name, values in tags.fields.items()
        if not name.startswith(_OF_THE_OLD_FILE)
    }
    own = {"loopstart": (str(start),), "looplength": (str(stop - start),)}
    if path.suffix.lower() == ".wav":
        sampler = (0, 0, round(1e9 / rate), _MIDDLE_C, 0, 0, 0, 1, 0)
        loop = (0, _FORWARD, start, stop - 1, 0, _FOR_EVER)  # its last sample is played
        with path.open("r+b") as file:
            add_chunk(file, file.read(4), b"smpl", struct.pack("<15I", *sampler, *loop))
    elif not path.suffix.lower().startswith(".aif"):
        own["encoder"] = (BLANK_SEAL,)  # since the tags that held the seal are replaced
    write_tags(path, replace(tags, fields=own | fields))
