"""Training the "voice" part on a folder laid out as docs/methods/voice.md describes."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from msa_core.arrays import Floats
from msa_core.errors import MsaError
from msa_core.models import Part
from msa_core.training.voice.dataset import SONG_SHIFTS, Dataset, Groups, Track, with_made_up_tracks
from msa_core.training.voice.synthesis import Speech
from msa_host.audio import find_audio
from msa_host.workflows.corpus.singing import SUNG_SUFFIX, read_sung
from msa_host.workflows.train.job import Fit, Job, report
from msa_host.workflows.train.sets import read_mono

KINDS = ("instrumental", "speech", "solo", "songs")

Keeps = Callable[[str], bool]


def trainer(job: Job, *, batches: int, song_batches: int, takes: int, material: str = "") -> Fit:
    """`material` is a set that is laid out already; by default ours is, from the step's sets."""
    folder = job.sets.corpus / material if material else job.scratch / "material"
    if not (material or folder.exists()):
        from msa_host.workflows.train.voice_material import lay_out

        unfinished = folder.with_suffix(".unfinished")
        names = job.step.sets
        rendered = job.sets.sound("rwc-pop") if "rwc-pop" in names else job.sets.corpus
        lay_out(job.sets.corpus, rendered, unfinished, [job.sets.share], names)
        unfinished.rename(folder)
    read = Material.read(folder, takes=takes, with_songs=song_batches > 0)
    trained = read.trainer(batches, song_batches, seed=job.seed)
    return lambda fold: trained(fold.keeps)


@dataclass(frozen=True, eq=False)
class Material:
    """`files` has the recordings of each of `KINDS` by group, in the order of the `dataset`."""

    files: dict[str, list[list[Path]]]
    dataset: Dataset

    @classmethod
    def read(cls, folder: Path, *, takes: int, with_songs: bool) -> "Material":
        files = {kind: _grouped(folder / kind) for kind in KINDS}
        for kind in ("instrumental", "speech"):
            if not files[kind]:
                raise MsaError(f"there are no audio files in {folder / kind}")
        if not with_songs:
            files["songs"] = []
        instrumentals, soloists = (
            [[Track.of(_sound(path)) for path in group] for group in files[kind]]
            for kind in ("instrumental", "solo")
        )
        songs = [list(map(_song, group)) for group in files["songs"]]
        speakers = [list(map(_speech, group)) for group in files["speech"]]
        recorded = Dataset(instrumentals, songs, soloists=soloists)
        return cls(files, with_made_up_tracks(recorded, speakers, takes))

    def trainer(self, steps: int, song_steps: int, *, seed: int) -> Callable[[Keeps], Part]:
        """Trains the first stage. The second then learns from the songs whose names are kept."""
        from msa_core.training.voice.fit import first_stage, fit_model

        first = first_stage(self.dataset, steps=steps, seed=seed, report=report)

        @cache
        def trained(kept: tuple[tuple[Track, ...], ...]) -> Part:
            dataset = replace(self.dataset, songs=kept)
            model = fit_model(first, dataset, steps=song_steps, seed=seed, report=report)
            groups = {**self.files, "songs": kept}
            return model.part({kind: sum(map(len, each)) for kind, each in groups.items() if each})

        return lambda keeps: trained(_kept(self.files["songs"], self.dataset.songs, keeps))


def _kept(files: list[list[Path]], groups: Groups, keeps: Keeps) -> tuple[tuple[Track, ...], ...]:
    kept = (
        tuple(track for path, track in zip(paths, tracks, strict=True) if keeps(path.stem))
        for paths, tracks in zip(files, groups, strict=True)
    )
    return tuple(filter(None, kept))


def _grouped(folder: Path) -> list[list[Path]]:
    """The recordings below a folder, by the sub-folder that they are in."""
    groups = defaultdict(list)
    for path in find_audio(folder):
        groups[path.parent].append(path)
    return list(groups.values())


def _sound(path: Path) -> Floats:
    if not (samples := read_mono(path)).any():
        raise MsaError(f"{path} is silent")
    return samples


def _song(path: Path) -> Track:
    return Track.of(_sound(path), read_sung(path.with_suffix(SUNG_SUFFIX)), SONG_SHIFTS)


def _speech(path: Path) -> Speech:
    try:
        return Speech.of(_sound(path))
    except ValueError as error:
        raise MsaError(f"cannot use {path}: {error}") from error
