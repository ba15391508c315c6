"""Training the parts "cues" and "classical" on rendered MIDI whose form is labelled."""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from msa_core.classical.cues import CueModel
from msa_core.models import Part
from msa_core.training.classical.choices import Studied, fit_classical, kind_lessons
from msa_core.training.classical.cues import CueExample, MelodyExample, fit_cues, fit_melody
from msa_core.training.classical.performances import Performance, variants
from msa_host.workflows.corpus.beats import read_beats
from msa_host.workflows.train.job import Fit, Fold, Job
from msa_host.workflows.train.renditions import Shares, rendition, renditions

_UNSUNG_STEP = 6  # one performance in so many is enough


def trainer(
    job: Job,
    *,
    played: Shares,
    batches: Sequence[int] = (),
    performed: Sequence[str] = (),
    unknown_form: Sequence[str] = (),
) -> Fit:
    """The part "cues" takes the `batches` of its two networks. In the `performed` sets, the files
    of one work are the same music, with NAME.beats.csv.

    For "classical", `unknown_form` has patterns for the files without a labelled form that may
    still have one with a name.
    """
    if job.step.part == CueModel.PART:
        return _cues(job, _performances(job, played, performed), *batches)
    return _classical(job, played, unknown_form)


def _cues(
    job: Job, performances: Iterable[Performance], cue_batches: int, melody_batches: int
) -> Fit:
    random, cues, melodies = np.random.default_rng(job.seed), [], []
    for index, each in enumerate(performances):
        cues.append(CueExample.of(each, job.models_without(each.sources[0]), random))
        if each.kind == "song" or index % _UNSUNG_STEP == 0:
            melodies.append(MelodyExample.of(each))

    def fit(fold: Fold) -> Part:
        kept = [each for each in cues if all(map(fold.keeps, each.sources))]
        tunes = [each for each in melodies if all(map(fold.keeps, each.sources))]
        model = CueModel(
            fit_cues(kept, steps=cue_batches, seed=job.seed),
            fit_melody(tunes, steps=melody_batches, seed=job.seed),
        )
        return model.part(_counts(job, (each.sources[0] for each in kept)))

    return fit


def _classical(job: Job, played: Shares, unknown_form: Sequence[str]) -> Fit:
    studied = []
    for each in _performances(job, played):
        name = each.sources[0]
        if each.form or not any(fnmatchcase(name, pattern) for pattern in unknown_form):
            studied.append(Studied.of(each, job.models_without(name)))
    lessons = [*kind_lessons(studied), *(e for each in studied for e in each.lessons)]

    def fit(fold: Fold) -> Part:
        kept = [each for each in lessons if all(map(fold.keeps, each.sources))]
        return fit_classical(kept).part(_counts(job, (each.sources[0] for each in kept)))

    return fit


def _performances(job: Job, played: Shares, performed: Sequence[str] = ()) -> Iterator[Performance]:
    """Each rendition, and its variants. What they borrow is of the same fold."""
    scores = [midi for name in played for midi in sorted((job.sets.corpus / name).glob("*.mid"))]
    for name, shares in played.items():
        for index, own in enumerate(renditions(job.sets, name, shares)):
            random = np.random.default_rng([job.seed, zlib.crc32(name.encode()), index])
            fold = job.models_without(own.sources[0])
            others = [each for each in scores if job.models_without(each.stem) is fold]
            drawn = (others[at] for at in random.permutation(len(others)))
            beats = job.sets.corpus / name / f"{own.sources[0]}.beats.csv"
            yield replace(own, beats=read_beats(beats)[0]) if name in performed else own
            yield from variants(own, (rendition(job.sets, each, 0) for each in drawn), random)


def _counts(job: Job, names: Iterable[str]) -> dict[str, int]:
    files = set(names)
    found = (s for s in job.step.sets for n in files if (job.sets.corpus / s / f"{n}.mid").exists())
    return dict(Counter(found))
