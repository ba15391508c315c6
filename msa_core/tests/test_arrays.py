"""The quick array helpers give what their plain definitions do."""

import numpy as np
import pytest

from msa_core.arrays import either_side, moving_average, near_diagonal, percentile

VALUES = np.random.default_rng(0).normal(size=(20, 3)).astype(np.float32)


@pytest.mark.parametrize("width", [1, 2, 7, 12, 45])
def test_means_over_a_window(width):
    around = [VALUES[max(row - width // 2, 0) : row - width // 2 + width] for row in range(20)]
    means = [each.mean(axis=0) for each in around]
    np.testing.assert_allclose(moving_average(VALUES, width), means, atol=1e-6)
    padded = np.pad(VALUES, ((width, width), (0, 0)), mode="symmetric")
    means = np.array([padded[row : row + width].mean(axis=0) for row in range(20 + width)])
    np.testing.assert_allclose(either_side(VALUES, width), [means[:20], means[width:]], atol=1e-6)
    assert moving_average(VALUES[:0], width).shape == (0, 3)


def test_a_faint_sound_after_a_loud_one_keeps_its_mean():
    assert moving_average(np.float32([1e10] + [1e-20] * 9), 3)[5] / 1e-20 == pytest.approx(1)


@pytest.mark.parametrize("percent", [0, 20, 50, 95, 100])
@pytest.mark.parametrize("rows", [1, 7, 20])
def test_percentiles_are_numpys(rows, percent):
    expected = np.percentile(VALUES[:rows], percent, axis=0)
    np.testing.assert_allclose(percentile(VALUES[:rows], percent), expected, atol=1e-6)


@pytest.mark.parametrize("count", [2, 9])
def test_the_cells_near_the_diagonal(count):
    marked = np.zeros((count, count), bool)
    marked[near_diagonal(count, 3)] = True
    assert (marked == (np.abs(np.subtract.outer(*[np.arange(count)] * 2)) < 3)).all()
