"""Training the "genre" part, which tells classical from popular music by how it is played."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from itertools import islice

import numpy as np

from msa_core.beats import beat_grid
from msa_core.features.banks import RATE
from msa_core.features.front_end import extract
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.keys.notes import BANKS
from msa_core.models import Models, Part
from msa_core.segmenters.learned.beat_features import beat_features
from msa_core.segmenters.learned.genre import GenreModel, genre_clues
from msa_core.segmenters.learned.stored_settings import FeatureSettings
from msa_core.synthetic import song
from msa_core.training.classical.choices import Lesson, fit_choices
from msa_host.audio import find_audio, read_features
from msa_host.workflows.train.job import Fit, Fold, Job
from msa_host.workflows.train.renditions import Shares, renditions

_MADE_UP_FORMS = ("ABABCB", "AABA", "ABACAB", "ABCABC") * 2
_STEP = 5  # one rendition in so many is enough


def trainer(job: Job, *, played: Shares, popular: Mapping[str, str]) -> Fit:
    """The sets that are `played` are classical. `popular` has a pattern of names for the others."""
    lessons = [
        (name, _lesson(piece, features, is_classical, job.models))
        for name, piece, features, is_classical in _examples(job, played, popular)
    ]

    def fit(fold: Fold) -> Part:
        kept = [(name, each) for name, each in lessons if fold.keeps(each.sources[0])]
        counts = Counter(name for name, _ in {(name, e.sources): 0 for name, e in kept} if name)
        return GenreModel(fit_choices([each for _, each in kept])["genre"]).part(counts)

    return fit


def _examples(
    job: Job, played: Shares, popular: Mapping[str, str]
) -> Iterator[tuple[str, str, Features, bool]]:
    """The set and name of each, its features, and whether it is classical."""
    for name, shares in played.items():
        for each in islice(renditions(job.sets, name, shares), 0, None, _STEP):
            yield name, each.sources[0], each.features, True
    for name, pattern in popular.items():
        for path in find_audio(job.sets.sound(name)):
            yield name, path.stem, read_features(path, BANKS), not fnmatchcase(path.stem, pattern)
    for seed, form in enumerate(_MADE_UP_FORMS):
        samples = song(form, rate=RATE, seed=seed)[0]
        yield "", f"made up {seed}", extract(samples, RATE, banks=BANKS), False


def _lesson(name: str, features: Features, is_classical: bool, models: Models) -> Lesson:
    grid, spans = beat_grid(features, models), sounding_spans(features)
    beats = beat_features(features, grid, spans, FeatureSettings())
    clues = {clue: np.array([0, value]) for clue, value in genre_clues(features, beats).items()}
    return Lesson((name,), "genre", clues, np.array([not is_classical, is_classical], float))
