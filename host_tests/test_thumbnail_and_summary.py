"""What `thumbnail` and `summary` show in vamp-simple-host, for a song of form ABABCB."""

import numpy as np
import pytest

from host_tests.test_sdk_hosts import first_output, simple_host
from msa_vamp import catalogue

SECTION, BAR = 12, 2
B_STARTS = (12, 36, 60)


@pytest.fixture
def lines(song_file, host_environment):
    def run(output):
        key = f"msa-vamp:thumbnail:{output}"
        return simple_host(key, song_file, env=host_environment, check=True).stdout.splitlines()

    return run


def test_the_thumbnail_is_one_whole_b(song_file, host_environment):
    ((time, duration, (fitness,), label),) = first_output(
        catalogue.find("thumbnail"), song_file, env=host_environment
    )
    assert min(abs(time - start) for start in B_STARTS) < 0.1
    assert (duration, label) == (pytest.approx(SECTION, abs=0.1), "thumbnail")
    assert 0.35 < fitness < 0.5


def test_the_repetitions_are_every_b(lines):
    times, texts = zip(*(line.split(":") for line in lines("repetitions")), strict=True)
    spans = np.loadtxt(times, delimiter=",")
    np.testing.assert_allclose(spans, [(start, SECTION) for start in B_STARTS], atol=0.1)
    assert {text.strip() for text in texts} == {"0 same key"}


def test_the_fitness_has_its_stated_resolution_and_peaks_at_b(lines):
    table = np.loadtxt([line.replace(":", " ") for line in lines("fitness")])
    times, values = table[:, 0], table[:, 1:]
    assert values.shape[1] == 26
    np.testing.assert_allclose(times, 2 * np.arange(len(times)), atol=1e-3)
    start, length = np.unravel_index(values.argmax(), values.shape)
    assert min(abs(times[start] - each) for each in B_STARTS) <= 2
    assert 10 + 2 * length == pytest.approx(SECTION, abs=2)


def test_the_summary_is_half_a_minute_of_whole_bars_from_each_part(song_file, host_environment):
    rows = first_output(catalogue.find("summary"), song_file, env=host_environment)
    starts, durations, _, labels = zip(*rows, strict=True)
    assert labels == ("A", "B", "C")
    assert "".join("ABABCB"[int(start + 1) // SECTION] for start in starts) == "ABC"
    assert sum(durations) == pytest.approx(30, abs=BAR / 2)
    bars = np.array([starts, durations]) / BAR
    np.testing.assert_allclose(bars, bars.round(), atol=0.04)
