"""What a worker hears while the audio arrives changes no result."""

import pickle
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

from msa_core.beats import network
from msa_core.content import finding
from msa_core.features.front_end import FrontEnd, extract
from msa_core.listeners import Listener
from msa_core.models import Models
from msa_core.nn import Stream
from msa_core.synthetic import song
from msa_core.threads import one_blas_thread
from msa_core.voice import detector
from msa_vamp import catalogue
from msa_vamp.worker import head_start

RATE = 22050
SEGMENTER = catalogue.find("segmenter")


@pytest.fixture(scope="module")
def samples():
    return song("ABAB", rate=RATE, bars=6)[0]


@pytest.fixture(autouse=True)
def short_chunks(monkeypatch):
    for module, rows in ((network, 700), (detector, 150), (finding, 160)):
        monkeypatch.setattr(module, "_CHUNK", rows)


def use_beats(monkeypatch, quietest_level):
    part = Models.shipped().part("beats")
    parameters = {**part.parameters, "inputs": {"quietest_level": quietest_level}}
    models = Models.holding({"beats": replace(part, parameters=parameters)})
    monkeypatch.setattr(Models, "shipped", lambda: models)


@one_blas_thread
def streamed(plugin, samples, block, *, patient=True):
    """The features and models. If `patient`, the thread has done all it can with the audio."""
    before = set(threading.enumerate())
    ahead = head_start.HeadStart(plugin)
    (thread,) = set(threading.enumerate()) - before
    front_end = FrontEnd(RATE, 1, plugin.banks_for(), on_frames=ahead.hear)
    for start in range(0, len(samples), block):
        front_end.feed(samples[None, start : start + block])
    features = front_end.finish()
    models = ahead.finish(features)
    if patient:
        thread.join()
    return features, models


@pytest.mark.parametrize(
    ("name", "block", "patient", "quietest_level"),
    [
        ("segmenter", 1000, True, 0),
        ("segmenter", 1 << 20, False, 0),
        ("beats", 4096, True, 0),
        ("beats", 4096, True, 0.002),
        ("voice", 65536, False, 0),
    ],
)
def test_the_result_is_that_without_it(samples, monkeypatch, name, block, patient, quietest_level):
    use_beats(monkeypatch, quietest_level)
    plugin = catalogue.find(name)
    features, models = streamed(plugin, samples, block, patient=patient)
    plain = plugin.run(extract(samples, RATE, banks=plugin.banks_for()))
    assert pickle.dumps(plugin.run(features, model=models)) == pickle.dumps(plain)


@pytest.mark.parametrize(("most_frames", "of_beats"), [(np.inf, 2), (1600, 1)])
def test_no_chunk_is_heard_twice(samples, monkeypatch, most_frames, of_beats):
    use_beats(monkeypatch, 0)
    monkeypatch.setattr(head_start, "_MOST_FRAMES", most_frames)
    chunks, answer = [], Stream._answer
    monkeypatch.setattr(Stream, "_answer", lambda self: chunks.append(self._chunk) or answer(self))
    features, models = streamed(SEGMENTER, samples, 4096)
    assert set(chunks) == {700, 150, 160} and chunks.count(700) == of_beats
    found, with_head_start = SEGMENTER.run(features, model=models), sorted(chunks)
    chunks.clear()
    assert SEGMENTER.run(replace(features)) == found
    assert sorted(chunks) == with_head_start


def test_a_chunk_that_failed_in_the_thread_is_tried_again(samples):
    failures = [MemoryError()]

    def doubled(rows):
        if failures:
            raise failures.pop()
        return 2 * rows

    def listener():
        return Listener(doubled, ("mel",), Stream(doubled, reach=3, chunk=100))

    features, _ = streamed(replace(SEGMENTER, prepare=lambda _: [listener()]), samples, 4096)
    assert not failures
    np.testing.assert_array_equal(listener().answer(features), 2 * features.band("mel"))


def test_a_song_imports_nothing_slow(samples, tmp_path):
    np.save(tmp_path / "song.npy", samples)
    script = """if True:
        import sys, numpy
        from msa_core.features.front_end import extract
        from msa_vamp import catalogue, worker
        plugin = catalogue.find("segmenter")
        found = plugin.run(extract(numpy.load(sys.argv[1]), 22050, banks=plugin.banks_for()))
        slow = {"numpy.ma", "numba", "scipy", "concurrent.futures", "statistics"}
        slow.add("msa_core.classical")
        print(*found.kinds, *slow & set(sys.modules))
    """
    said = subprocess.check_output([sys.executable, "-c", script, tmp_path / "song.npy"], text=True)
    assert said == "song\n"
