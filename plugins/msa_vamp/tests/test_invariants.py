"""What holds of every plugin's outputs, on seeded random audio with random parameters."""

import warnings
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from msa_core.errors import MsaError, MsaWarning
from msa_core.features.front_end import extract
from msa_core.results.structure import SILENCE, Structure, lettered
from msa_core.synthetic import song
from msa_vamp import catalogue
from msa_vamp.catalogue.spec import Kind, Samples
from msa_vamp.worker.encoding import on_grid

RATE = 22_050
SEEDS = range(30)
SLACK = 1e-6


@cache
def music():
    return song("ABACAB", rate=RATE, bars=4)[0]


@cache
def random_features(seed: int):
    """Stretches of music, silence, noise, a tone, a constant or clicks, from very short to long."""
    chance = np.random.default_rng(seed)
    stretches = []
    for _ in range(chance.integers(1, 7)):
        at = np.arange(int(RATE * chance.choice([0.02, 0.3, 3, 12, 25]) * chance.uniform(0.5, 1)))
        start = chance.integers(len(music()) - len(at))
        kinds = [
            *[music()[start + at]] * 4,
            0 * at,
            chance.normal(size=len(at)),
            np.sin(at * chance.uniform(0.01, 1)),
            np.ones(len(at)),
            at % chance.integers(2_000, 40_000) == 0,
        ]
        stretches.append(kinds[chance.integers(len(kinds))] * chance.choice([1e-4, 0.3, 1, 1, 30]))
    return extract(np.concatenate(stretches).astype(np.float32), RATE)


def random_parameters(plugin, seed: int):
    chance = np.random.default_rng(seed)
    given = {}
    for each in plugin.parameters:
        span = (each.maximum - each.minimum) * chance.choice([0, 1, chance.random()])
        if seed % 3 and chance.random() < 0.5:
            given[each.identifier] = each.minimum + span - (span % each.step if each.step else 0)
    return given


def check_marks(marks, kind, duration):
    assert [mark.time for mark in marks] == sorted(mark.time for mark in marks)
    for mark in marks:
        assert 0 <= mark.time <= mark.time + mark.duration <= duration + SLACK
        assert (mark.duration > 0) == (kind is Kind.REGIONS)
        assert np.isfinite(mark.value) and mark.label.isascii()


def check_structure(structure, duration):
    for level in filter(None, (structure.sections, structure.phrases)):
        assert level[0].start == 0 and level[-1].end == pytest.approx(duration)
        assert all(one.end == other.start for one, other in pairwise(level))
    labels = [section.label for section in structure.sections]
    assert labels and labels == lettered(labels)
    assert all(0 <= confidence <= 1 for confidence in structure.confidences)
    if structure.names:
        assert [name == SILENCE for name in structure.names] == [x == SILENCE for x in labels]
    if structure.phrases:
        assert {each.start for each in structure.sections} <= {p.start for p in structure.phrases}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("identifier", catalogue.identifiers())
def test_outputs_are_sorted_finite_and_inside_the_audio(identifier, seed):
    plugin, features = catalogue.find(identifier), random_features(seed)
    given = random_parameters(plugin, seed)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", MsaWarning)
        try:
            result = plugin.run(features, given)
        except MsaError:
            # Parameters can contradict each other. That refusal must not depend on the audio.
            with pytest.raises(MsaError):
                plugin.run(extract(music(), RATE), given)
            result = plugin.run(features)
    if isinstance(result, Structure):
        check_structure(result, features.duration)
    for output in plugin.outputs:
        picked = output.pick(result)
        if not isinstance(picked, Samples):
            check_marks(list(picked), output.kind, features.duration)
            continue
        assert (np.diff(picked.times) >= 0).all()
        times, values = on_grid(picked, output, features.duration)
        assert values.shape == (len(times), output.bin_count) and np.isfinite(values).all()
        lowest, highest = output.extents or (-np.inf, np.inf)
        assert (values >= lowest - SLACK).all() and (values <= highest + SLACK).all()
