"""Training the "beats" part on sets of recordings, with beats in NAME.beats.csv or without."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from msa_core.beats.network import BANKS, BeatModel
from msa_core.errors import MsaError
from msa_core.features.banks import RATE
from msa_core.features.front_end import extract
from msa_core.features.recording import Features
from msa_core.models import Part
from msa_core.training.beats.augment import FRAMES, Example
from msa_core.training.beats.self_labels import own_labels
from msa_host.audio import find_audio, read_features
from msa_host.workflows.corpus.beats import read_beats
from msa_host.workflows.train.job import Fit, Fold, Job, report
from msa_host.workflows.train.real_music import real_recordings
from msa_host.workflows.train.renditions import Shares, renditions
from msa_host.workflows.train.sets import Sets

_FEWEST_BEATS = 16


# The performances of each piece, by its name
Pieces = Mapping[str, Sequence[Example]]


def trainer(
    job: Job,
    *,
    shares: Sequence[float],
    batches: int,
    fold_batches: int | None = None,
    played: Shares | None = None,
    self_labelled: Sequence[str] = (),
) -> Fit:
    """Each set is drawn by its share. A step that needs "beats" goes on from them.

    The MIDI sets that are `played` are heard in several renditions. The `self_labelled` sets get
    their beats from the model that the step goes on from.
    """
    if len(shares) != len(job.step.sets):
        raise MsaError(f"the step '{job.step.name}' needs one share for each set")
    goes_on = BeatModel.PART in job.step.needs
    if self_labelled and not goes_on:
        raise MsaError(f"the step '{job.step.name}' needs 'beats' to label recordings with")
    labelled = {
        name: _rendered(job.sets, name, played[name])
        if played and name in played
        else read_set(job.sets.sound(name), job.sets.corpus, skips_short=goes_on)
        for name in job.step.sets
        if name not in self_labelled
    }
    real = {
        name: {
            key: extract(samples, RATE, banks=BANKS)
            for key, samples in real_recordings(name, job.sets, job.scratch)
        }
        for name in self_labelled
    }

    def fit(fold: Fold) -> Part:
        start = fold.models.get(BeatModel) if goes_on else None
        sets = {
            name: _self_labelled(real[name], start) if start and name in real else labelled[name]
            for name in job.step.sets
        }
        # A small set may have nothing that the model is sure of.
        drawn = {
            name: share
            for name, share in zip(sets, shares, strict=True)
            if name not in real or any(map(fold.keeps, sets[name]))
        }
        return trained_part(
            {name: sets[name] for name in drawn},
            list(drawn.values()),
            fold.keeps,
            steps=batches if fold.is_whole else fold_batches or batches,
            seed=job.seed,
            start=start,
        )

    return fit


def _rendered(sets: Sets, name: str, shares: Sequence[float]) -> Pieces:
    pieces = defaultdict(list)
    for each in renditions(sets, name, shares):
        (piece,) = each.sources
        example = Example.of(each.features, *read_beats(sets.corpus / name / f"{piece}.beats.csv"))
        if _is_long_enough(example):
            pieces[piece].append(example)
    return pieces


def _self_labelled(recordings: Mapping[str, Features], model: BeatModel) -> Pieces:
    labels = {name: own_labels(features, model) for name, features in recordings.items()}
    return {name: [Example.of(recordings[name], *each)] for name, each in labels.items() if each}


def _is_long_enough(example: Example) -> bool:
    return len(example.bands) >= FRAMES and len(example.beats) >= _FEWEST_BEATS


def read_set(folder: Path, annotations: Path | None, *, skips_short: bool = False) -> Pieces:
    """The beats lie beside the recordings, or in the set of that name in `annotations`."""
    examples = {}
    for path in find_audio(folder):
        beside = annotations / folder.name / path.name if annotations else path
        times, downbeats = read_beats(beside.with_suffix(".beats.csv"))
        example = Example.of(read_features(path, BANKS), times, downbeats)
        if _is_long_enough(example):
            examples[path.stem] = [example]
        elif not skips_short:
            raise MsaError(f"{path} is too short: it takes 21 s and {_FEWEST_BEATS} beats")
    if not examples:
        raise MsaError(f"there are no audio files in {folder}")
    return examples


def trained_part(
    sets: Mapping[str, Pieces],
    shares: Sequence[float],
    keeps: Callable[[str], bool],
    *,
    steps: int,
    seed: int,
    start: BeatModel | None,
) -> Part:
    """From the pieces whose names it `keeps`. Without `start`, the weights begin at random."""
    from msa_core.training.beats.fit import fit_model

    kept = {name: [each[key] for key in each if keeps(key)] for name, each in sets.items()}
    for name, pieces in kept.items():
        if not pieces:
            raise MsaError(f"the set '{name}' has too few works to leave a fold out")
    sources = [[each for piece in pieces for each in piece] for pieces in kept.values()]
    model = fit_model(sources, np.array(shares), steps=steps, seed=seed, start=start, report=report)
    return model.part({name: len(pieces) for name, pieces in kept.items()})
