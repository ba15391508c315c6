import subprocess
import sys

import numpy as np
import pytest

from msa_core.errors import MsaError
from msa_core.features.front_end import extract
from msa_core.novelty import Settings, find_novelty
from msa_core.results.novelty import SIMILARITY_SIZE
from msa_core.synthetic import song

RATE = 22050


@pytest.fixture(scope="module")
def features():
    return extract(song("ABAC")[0], RATE, banks=("salience",))


def test_peaks_are_the_boundaries(features):
    assert find_novelty(features).peaks == pytest.approx([16, 32, 48], abs=0.3)


def test_the_curve_is_the_sum_of_the_chosen_components(features):
    found = find_novelty(features, settings=Settings(aspects=("timbre", "rhythm")))
    assert found.curve == pytest.approx(found.components["timbre"] + found.components["rhythm"])
    assert found.components["rhythm"].any()
    assert not found.components["harmony"].any()
    assert 0 <= found.curve.min() < found.curve.max() <= 1


def test_a_narrow_kernel_finds_more(features):
    narrow, wide = (find_novelty(features, settings=Settings(kernel=each)) for each in (2, 16))
    assert len(narrow.peaks) > 2 * len(wide.peaks)


def test_a_repeat_is_a_stripe(features):
    similarity = find_novelty(features).similarity
    quarter = SIMILARITY_SIZE // 4
    assert similarity.shape == (SIMILARITY_SIZE, SIMILARITY_SIZE)
    assert similarity.diagonal(2 * quarter)[:quarter].mean() > 0.8
    assert similarity.diagonal(quarter).mean() < 0.5


def test_the_ends_of_a_silence_are_changes_too():
    found = find_novelty(extract(song("AB-AB")[0], RATE, banks=("salience",)))
    assert found.peaks == pytest.approx([16, 32, 48, 64], abs=0.3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seconds", [0, 0.001, 0.1, 30])
@pytest.mark.parametrize("gain", [0, 1])
def test_silence_and_noise_have_no_novelty(gain, seconds):
    noise = gain * np.random.default_rng(0).normal(size=round(seconds * RATE))
    found = find_novelty(extract(noise, RATE, banks=("salience",)))
    assert found.peaks == ()
    assert (found.curve < 1e-6).all()
    assert np.isfinite(found.similarity).all()


def test_unknown_features_are_refused():
    with pytest.raises(MsaError, match="timbre, harmony, rhythm"):
        Settings(aspects=("melody",))


def test_it_does_not_load_numba():
    check = "import sys, msa_core.novelty; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], timeout=120).returncode == 0
