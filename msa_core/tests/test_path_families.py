"""The fitness measure, the search over it, and the matrix that it reads."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from libfmp.c4 import compute_fitness_scape_plot

from msa_core.arrays import unit_rows
from msa_core.features.recording import Features
from msa_core.thumbnail import Settings
from msa_core.thumbnail.families import fitnesses, path_family
from msa_core.thumbnail.matrix import enhanced, harmony, score_matrix, smoothed
from msa_core.thumbnail.search import search


def every_segment(frames):
    starts, lengths = np.mgrid[:frames, 1 : frames + 1]
    fits = starts + lengths <= frames
    return starts[fits], lengths[fits]


def random_matrix(seed, frames, kept):
    random = np.random.default_rng(seed)
    matrix = np.where(random.random((frames, frames)) < kept, random.random((frames, frames)), -2)
    np.fill_diagonal(matrix, 1)
    return matrix


def noisy_song_matrix(seed, form="ABABCB", noise=1.0):
    random = np.random.default_rng(seed)
    parts = {name: random.random((random.integers(18, 30), 12)) ** 3 for name in sorted(set(form))}
    chroma = np.vstack([parts[name] for name in form])
    features = Features.from_chroma(chroma + noise * random.random(chroma.shape) ** 3, 2)
    return score_matrix(smoothed(harmony(features, 2)), 2, Settings())[0]


@pytest.mark.parametrize("repeats", [1, 2, 3, 5, 8])
def test_ideal_repeats_have_the_papers_fitness(repeats):
    matrix = np.tile(3 * np.eye(12) - 2, (repeats, repeats))
    for part in range(repeats):
        family = path_family(matrix, 12 * part, 12)
        assert family.fitness == pytest.approx((repeats - 1) / repeats)
        assert [path[0, 0] for path in family.paths] == list(range(0, 12 * repeats, 12))


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 1000), st.integers(1, 24), st.floats(0, 1), st.booleans())
def test_fitness_keeps_to_the_papers_bounds(seed, frames, kept, is_binary):
    matrix = random_matrix(seed, frames, kept)
    starts, lengths = every_segment(frames)
    values = fitnesses(np.ceil(matrix) if is_binary else matrix, starts, lengths)
    assert (values >= 0).all()
    assert (values <= (frames - lengths) / frames + 1e-12).all()


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 1000), st.integers(0, 20), st.integers(1, 20))
def test_a_family_is_disjoint_paths_over_the_whole_segment(seed, start, length):
    paths = path_family(random_matrix(seed, 40, 0.7), start, length).paths
    assert paths
    assert (np.diff(np.concatenate(paths)[:, 0]) > 0).all()
    for path in paths:
        assert (path[0, 1], path[-1, 1]) == (0, length - 1)
        assert set(map(tuple, np.diff(path, axis=0))) <= {(1, 1), (1, 2), (2, 1)}


@pytest.mark.parametrize(
    "make",
    [
        lambda: random_matrix(0, 40, 0.25),
        lambda: random_matrix(1, 40, 0.8),
        lambda: np.ceil(random_matrix(2, 30, 0.6)),
        lambda: noisy_song_matrix(3, "ABA"),
    ],
    ids=["sparse", "dense", "ties", "song"],
)
def test_every_segments_fitness_equals_libfmps(make):
    matrix = make()
    starts, lengths = every_segment(len(matrix))
    theirs = compute_fitness_scape_plot(matrix)[0][lengths - 1, starts]
    assert theirs.max() > 0.1
    np.testing.assert_allclose(fitnesses(matrix, starts, lengths), theirs, atol=1e-12)


@pytest.mark.parametrize(("start", "length"), [(-1, 3), (8, 3), (0, 0)])
def test_a_segment_outside_the_matrix_is_refused(start, length):
    with pytest.raises(ValueError, match="outside the matrix"):
        path_family(np.eye(10), start, length)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_reaches_the_exhaustive_best_within_its_limits(seed):
    matrix = noisy_song_matrix(seed)
    starts, lengths = every_segment(len(matrix))
    allowed = (lengths >= 10) & (lengths <= 50)
    best = fitnesses(matrix, starts[allowed], lengths[allowed]).max()
    found = search(matrix, np.arange(10, 51, 4), 4)
    assert 0.98 * best <= found.fitness <= best
    assert found.fitness == path_family(matrix, found.start, found.length).fitness
    assert found.grid[3, 2] == path_family(matrix, 12, 18).fitness


@pytest.mark.parametrize("span", [1, 5, 8])
def test_enhancement_is_the_best_keys_mean_along_the_diagonal(span):
    frames = unit_rows(np.random.default_rng(0).normal(size=(40, 24))).reshape(40, 2, 12)
    steps = np.arange(span) - span // 2
    means = [np.sum(frames[10 + steps] * np.roll(frames[25 + steps], k, 2)) for k in range(12)]
    assert enhanced(frames, frames, span, (1.0,))[10, 25] == pytest.approx(max(means) / span, 1e-5)


def test_the_top_quarter_is_kept_and_the_rest_has_the_penalty():
    chroma = np.repeat(np.random.default_rng(0).random((100, 12)) ** 3, 2, axis=0)
    frames = smoothed(harmony(Features.from_chroma(chroma, 2), 2))
    matrix, _ = score_matrix(frames, 2, Settings(least_similarity=0))
    assert np.mean(matrix >= 0) == pytest.approx(0.25, abs=0.01)
    assert set(matrix[matrix < 0]) == {-2}
    assert matrix.max() == 1 == matrix.diagonal().min()
