import struct

import numpy as np

from msa_vamp.catalogue.spec import Kind, Mark, Output, Samples
from msa_vamp.worker.encoding import encode, on_grid


def output(kind, **fields):
    return Output("out", "Out", "The result itself.", kind, lambda result: result, **fields)


def test_a_curve_is_interpolated_over_the_whole_audio():
    times, values = on_grid(
        Samples(np.array([0.5, 1.5]), np.array([0.0, 4.0])), output(Kind.CURVES, rate=2), 2.2
    )
    assert times.tolist() == [0, 0.5, 1, 1.5, 2]
    assert values.tolist() == [[0], [0], [2], [4], [4]]


def test_a_matrix_holds_each_column_until_the_next():
    columns = Samples(np.array([0.0, 2.1]), np.array([[1.0, 2.0], [3.0, 4.0]]))
    _, values = on_grid(columns, output(Kind.MATRIX, rate=1, bins=2), 4)
    assert values.tolist() == [[1, 2], [1, 2], [3, 4], [3, 4]]


def test_no_samples_give_no_features():
    nothing = Samples(np.zeros(0), np.zeros((0, 3)))
    assert encode([output(Kind.MATRIX, rate=1, bins=3)], nothing, 9) == bytes(8)


def test_regions_meet_exactly_and_have_ascii_labels():
    marks = [Mark(1 / 3, "é", 1 / 3, 1), Mark(2 / 3, "B", 1, 2)]
    fields = struct.unpack("=2I4q2f8s", encode([output(Kind.REGIONS)], marks, 2))
    times, durations = (333_333_333, 666_666_667), (333_333_334, 10**9)
    assert fields == (2, 4, *times, *durations, 1, 2, b"?\0B\0\0\0\0\0")
