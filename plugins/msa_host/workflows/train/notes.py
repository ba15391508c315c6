"""Training the "notes" part on rendered MIDI, whose notes are its labels."""

from collections import Counter
from functools import lru_cache

import numpy as np
from scipy.signal import lfilter

from msa_core.features.banks import RATE
from msa_core.features.front_end import extract
from msa_core.keys.notes import BANKS
from msa_core.models import Part
from msa_core.training.notes import NoteExample, fit_notes
from msa_host.workflows.train.job import Fit, Fold, Job
from msa_host.workflows.train.renditions import Shares, played_notes, renditions

_NOISE_POLES, _NOISE_SECONDS = (0, 0.5, 0.9, 0.98, 0.998), 40  # from white to brown


def trainer(job: Job, *, played: Shares, batches: int) -> Fit:
    notes_of, examples = lru_cache(1)(played_notes), []
    for name, shares in played.items():
        for each in renditions(job.sets, name, shares):
            notes = notes_of(job.sets.corpus / name / f"{each.sources[0]}.mid")
            example = NoteExample.of(each.features, [note[:3] for note in notes])
            examples.append((name, each.sources[0], example))
    hiss = np.random.default_rng(job.seed).standard_normal(_NOISE_SECONDS * RATE)
    noises = [
        NoteExample.of(
            extract(lfilter([0.1 - 0.1 * pole], [1, -pole], hiss), RATE, banks=BANKS), ()
        )
        for pole in _NOISE_POLES
    ]

    def fit(fold: Fold) -> Part:
        kept = [each for each in examples if fold.keeps(each[1])]
        model = fit_notes([*noises, *(each[2] for each in kept)], steps=batches, seed=job.seed)
        return model.part(Counter(name for name, _ in {each[:2]: 0 for each in kept}))

    return fit
