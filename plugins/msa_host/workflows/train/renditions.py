"""The labelled MIDI files of classical sets, played on several instruments, tunings and stages."""

import sys
import tempfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
from scipy.signal import oaconvolve

from msa_core.arrays import Floats
from msa_core.features.banks import HOP, RATE
from msa_core.features.front_end import extract
from msa_core.features.recording import Features
from msa_core.keys.notes import BANKS
from msa_core.results.structure import Section
from msa_core.training.classical.performances import Performance
from msa_host.annotations import read_structure
from msa_host.files import write_bytes
from msa_host.workflows.train.sets import SHARE, Sets, synthesised

# For each set, the share of its files that get each rendition
Shares = Mapping[str, Sequence[float]]

# The first rendition is dry and in tune. The last has the piano's part on another instrument.
_FONTS = (
    "sf2/FluidR3_GM.sf2",
    "sf3/MuseScore_General_Lite.sf3",
    "sf2/TimGM6mb.sf2",
    "sf2/FluidR3_GM.sf2",
)
_PROGRAMS = (6, 19, 40, 40, 42, 48, 71)  # harpsichord, organ, violin, cello, strings, clarinet
_LEVELS = {"form": ".form.lab", "themes": ".lab", "phrases": ".phrases.lab", "keys": ".keys.lab"}
_MOST_CENTS, _BEND_A_CENT = 42, 8192 / 200
_DRUMS = 9


class Note(NamedTuple):
    start: float
    end: float
    pitch: int
    channel: int


def renditions(sets: Sets, name: str, shares: Sequence[float]) -> Iterator[Performance]:
    for midi in sorted((sets.corpus / name).glob("*.mid")):
        for number, share in enumerate(shares):
            if zlib.crc32(f"{midi.stem} {number}".encode()) % 100 < 100 * share:
                yield rendition(sets, midi, number)


def rendition(sets: Sets, midi: Path, number: int) -> Performance:
    """Its features are kept beside the set's renderings."""
    labels: dict[str, Sequence[Section]] = {
        level: read_structure(path).sections
        for level, suffix in _LEVELS.items()
        if (path := midi.with_suffix(suffix)).exists()
    }
    duration = labels["themes"][-1].end
    if "form" not in labels:
        del labels["themes"]  # these only number the phrases
    elif any(each.label == "strophe" for each in labels["form"]):
        # An art song's piano is on the first channel, and its voice on another.
        labels["melody"] = [Section(e.start, e.end, "") for e in played_notes(midi) if e.channel]
        number %= len(_FONTS) - 1
    kept = sets.audio / midi.parent.name / f"{midi.stem}.{number}.bands"
    if not kept.exists():
        print(f"rendering {midi.parent.name}/{midi.name}, {number + 1}", file=sys.stderr)
        features, content = extract(_played(midi, number, duration), RATE, banks=BANKS), BytesIO()
        np.savez(content, allow_pickle=False, **features.bands)
        kept.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(kept, content.getvalue())
    with np.load(kept) as stored:
        bands = dict(stored)
    heard = Features(len(bands["mel"]) * HOP / RATE, RATE / HOP, bands)
    return Performance((midi.stem,), heard, labels)


def played_notes(midi: Path) -> list[Note]:
    """All but the drums, for as long as each key is held."""
    notes, time, held = [], 0.0, dict[tuple[int, int], float]()
    for message in mido.MidiFile(midi, clip=True):
        time += message.time
        if message.type in ("note_on", "note_off") and message.channel != _DRUMS:
            if (key := (message.note, message.channel)) in held:
                notes.append(Note(held.pop(key), time, *key))
            if message.type == "note_on" and message.velocity:
                held[key] = time
    return notes


def _played(midi: Path, number: int, duration: float) -> Floats:
    random = np.random.default_rng([zlib.crc32(midi.stem.encode()), number])
    score = mido.MidiFile(midi, clip=True)
    if number:
        bend = round(random.uniform(-_MOST_CENTS, _MOST_CENTS) * _BEND_A_CENT)
        channels = set(range(16)) - {_DRUMS}
        score.tracks[0][:0] = [mido.Message("pitchwheel", channel=n, pitch=bend) for n in channels]
    if number == len(_FONTS) - 1:
        program = int(random.choice(_PROGRAMS))
        for message in (each for track in score.tracks for each in track):
            if message.type == "program_change" and message.program == 0:
                message.program = program
    with tempfile.TemporaryDirectory(prefix="msa-") as scratch:
        score.save(changed := Path(scratch, midi.name))
        samples = synthesised(changed, RATE, SHARE / "sounds" / _FONTS[number])
    samples = samples[: round(duration * RATE)]
    return _in_a_hall(samples, random) if number else samples


def _in_a_hall(samples: Floats, random: np.random.Generator) -> Floats:
    length = round(random.uniform(0.6, 2.4) * RATE)  # in which the sound falls by 60 dB
    response = random.standard_normal(length) * np.logspace(0, -3, length)
    response[:400] = 0
    response *= 10 ** (random.uniform(-8, 3) / 20) / np.linalg.norm(response)
    response[0] = 1
    heard = oaconvolve(samples, response.astype(np.float32))[: len(samples)]
    hiss = heard.std() * 10 ** (random.uniform(-60, -35) / 20)
    return np.asarray(heard + hiss * random.standard_normal(len(heard), np.float32))
