"""Where the data sets of a recipe lie, with their MIDI files rendered."""

import csv
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import soxr

from msa_core.arrays import Floats
from msa_core.errors import MsaError
from msa_core.features.banks import RATE
from msa_core.training.examples import Example
from msa_core.training.recipe import DataSet
from msa_host.annotations import read_structure
from msa_host.audio import read_audio, write_audio
from msa_host.files import write_bytes
from msa_host.workflows.corpus import read_corpus
from msa_host.workflows.corpus.beats import work_of
from msa_host.workflows.corpus.singing import SUNG_SUFFIX

SHARE = Path("/usr/share")

_SOUND_FONT = SHARE / "sounds/sf2/FluidR3_GM.sf2"
_RENDERED_RATE = 44_100
_PEAK = 10 ** (-1 / 20)


@dataclass(frozen=True)
class Sets:
    """A set is a folder of `corpus`, whose rendering goes to one of its name in `audio`."""

    table: Mapping[str, DataSet]
    corpus: Path
    audio: Path
    share: Path = SHARE

    def check(self, name: str) -> None:
        packages = self.table[name].package.split()
        if lacking := [each for each in packages if not (self.share / "doc" / each).exists()]:
            raise MsaError(f"the set '{name}' needs Debian's {' '.join(lacking)}")
        if not (packages or self.listing(name)):
            raise MsaError(f"the corpus {self.corpus} has no set '{name}'")

    def listing(self, name: str) -> list[tuple[str, int]]:
        """The names and sizes of the set's files. A set may also be one table, NAME.csv."""
        paths = [*(self.corpus / name).rglob("*"), self.corpus / f"{name}.csv"]
        return sorted((path.name, path.stat().st_size) for path in paths if path.is_file())

    def groups(self) -> dict[str, str]:
        """The work or the artist of each example that shares its fold with others."""
        groups: dict[str, str] = {}
        for name, about in self.table.items():
            if about.group == "work":
                stems = (path.stem for path in sorted((self.corpus / name).glob("*")))
                groups |= {
                    stem: about.work_prefix + work_of(stem) for stem in stems if "." not in stem
                }
            elif about.group == "artist" and (self.corpus / name).is_dir():
                groups |= {path.stem: artist for path, artist, _ in credits(self.corpus / name)}
        return groups

    def sound(self, name: str) -> Path:
        """The folder with the set's recordings and their annotations; MIDI is rendered if due."""
        scores = sorted((self.corpus / name).glob("*.mid"))
        if not scores:
            return self.corpus / name
        folder = self.audio / name
        folder.mkdir(parents=True, exist_ok=True)
        for midi in scores:
            for labels in midi.parent.glob(f"{midi.stem}.*lab"):
                copy = folder / labels.name
                if not copy.exists() or copy.read_bytes() != labels.read_bytes():
                    write_bytes(copy, labels.read_bytes())
            if not (wave := folder / f"{midi.stem}.wav").exists():
                print(f"rendering {name}/{midi.name}", file=sys.stderr)
                _render(midi, wave)
            sung = wave.with_suffix(SUNG_SUFFIX)
            if fnmatchcase(midi.stem, self.table[name].melodies) and not sung.exists():
                from msa_host.workflows.train.melodies import write_melody

                write_melody(midi, sung)
        return folder

    def examples(self, names: Sequence[str], *, listens: bool = True) -> list[Example]:
        """The annotated examples of these sets."""
        rendered = [self.sound(name).parent for name in names if listens]
        folders = list(dict.fromkeys([self.corpus, *rendered]))
        return read_corpus(folders, only=names).examples


def credits(folder: Path) -> list[tuple[Path, str, str]]:
    """The file, the artist and the licence of each row of a set's credits.csv."""
    path = folder / "credits.csv"
    with path.open(encoding="utf-8-sig", newline="") as file:
        try:
            return [
                (folder / row["file"], row["title"].split(" - ")[0], row["licence"])
                for row in csv.DictReader(file)
            ]
        except (KeyError, TypeError, ValueError, AttributeError, csv.Error) as error:
            raise MsaError(f"{path} needs the columns file, title and licence") from error


def read_mono(path: Path) -> Floats:
    """At the front end's rate."""
    samples, rate = read_audio(path)
    mono = samples @ np.full(samples.shape[1], 1 / samples.shape[1], np.float32)
    return np.asarray(soxr.resample(mono, rate, RATE, "MQ"))


def synthesised(midi: Path, rate: int, sound_font: Path = _SOUND_FONT) -> Floats:
    """Mono samples, by FluidSynth."""
    if not (shutil.which("fluidsynth") and sound_font.exists()):
        package = "fluid-soundfont-gm" if sound_font == _SOUND_FONT else sound_font
        raise MsaError(f"rendering MIDI needs Debian's fluidsynth and {package}")
    with tempfile.TemporaryDirectory(prefix="msa-") as scratch:
        raw = Path(scratch, "stereo.raw")
        options = f"-niq -g 0.4 -r {rate} -O float -T raw".split()
        options += ["-o", "synth.dynamic-sample-loading=1"]  # or it unpacks a whole .sf3
        command = ["fluidsynth", *options, "-F", str(raw), str(sound_font), str(midi.absolute())]
        if subprocess.run(command, capture_output=True).returncode or not raw.exists():
            raise MsaError(f"FluidSynth cannot play {midi}")
        return np.asarray(np.fromfile(raw, np.float32).reshape(-1, 2) @ np.full(2, 0.5, np.float32))


def _render(midi: Path, wave: Path) -> None:
    """Cut or padded to end where its annotation ends."""
    samples = synthesised(midi, _RENDERED_RATE)
    if (labels := midi.with_suffix(".lab")).exists():
        length = round(read_structure(labels).sections[-1].end * _RENDERED_RATE)
        samples = np.pad(samples[:length], (0, max(length - len(samples), 0)))
    if not samples.any():
        raise MsaError(f"{midi} is silent")
    write_audio(wave, samples * (_PEAK / np.abs(samples).max()), _RENDERED_RATE)
