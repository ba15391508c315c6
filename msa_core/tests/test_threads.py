"""No result depends on how many threads BLAS has, and the user's count comes back."""

import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from msa_core import beats, novelty, repeats, thumbnail, voice
from msa_core.features.front_end import extract
from msa_core.segmenters import cluster, fitness, learned, states
from msa_core.synthetic import song
from msa_core.threads import in_parallel, one_blas_thread, side_by_side
from msa_core.training import fitting
from msa_core.training.examples import Example


def counts(_=None):
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.fixture
def three_threads():
    with threadpool_limits(3, "blas"):
        yield


def test_the_count_is_one_inside_and_the_users_afterwards(three_threads):
    @one_blas_thread
    def outer():
        return one_blas_thread(counts)(), counts(), in_parallel(counts, [1, 2])

    assert outer() == ({1}, {1}, [{1}, {1}])
    assert counts() == {3}


def test_a_failure_restores_the_count(three_threads):
    with pytest.raises(ZeroDivisionError):
        one_blas_thread(divmod)(1, 0)
    assert counts() == {3}


def test_jobs_within_jobs_keep_their_order():
    def row(first):
        return in_parallel(lambda second: first * second, range(5))

    assert in_parallel(row, range(6)) == [[a * b for b in range(5)] for a in range(6)]


def test_a_failure_in_the_other_thread_is_the_callers():
    began = threading.Event()
    with pytest.raises(ZeroDivisionError):
        side_by_side(lambda: began.wait(30), lambda: began.set() or 1 / 0)
    began.clear()
    assert side_by_side(lambda: began.wait(30), began.set) == (True, None)


def test_a_call_that_ends_does_not_lift_the_limit_of_one_that_goes_on(three_threads):
    began, other_ended = threading.Event(), threading.Event()

    @one_blas_thread
    def slow():
        began.set()
        other_ended.wait(30)
        return counts()

    @one_blas_thread
    def start(pool):
        future = pool.submit(slow)
        began.wait(30)
        return future

    with ThreadPoolExecutor(1) as pool:
        future = start(pool)
        other_ended.set()
        assert future.result() == {1}
    assert counts() == {3}


def test_a_blas_that_is_loaded_later_is_limited_too():
    script = """if True:
        import numpy, threadpoolctl
        from msa_core.threads import one_blas_thread
        info = one_blas_thread(threadpoolctl.threadpool_info)
        info()
        import scipy.linalg
        threadpoolctl.threadpool_limits(3, "blas")
        print({each["num_threads"] for each in info() if each["user_api"] == "blas"})
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "{1}\n"


def test_training_has_one_thread(three_threads, monkeypatch):
    def seen(*_):
        return {"threads": max(counts())}

    probe = {"probe": fitting.Trainer(seen, seen, seen)}
    piece = fitting.prepare(Example("piece", "source", ()), probe, None)
    _, figures = fitting.cross_validate([piece], probe, 2)
    assert piece.data == fitting.fit_parts([piece], probe) == {"probe": {"threads": 1}}
    assert figures == {("probe", "source", "threads"): [1]}


def test_every_method_gives_the_same_bytes_with_any_count():
    samples, _ = song("ABAB", tempo=140, seed=3)
    methods = [each.segment for each in (learned, fitness, cluster, states)]
    methods += [novelty.find_novelty, repeats.find_repeats, thumbnail.find_thumbnail]
    methods += [beats.find_beats, voice.find_singing]

    def results(threads):
        with threadpool_limits(threads, "blas"):
            features = extract(samples, 22050)
            found = [features.bands, *(method(features) for method in methods)]
        return [pickle.dumps(each) for each in found]

    assert results(1) == results(3)
