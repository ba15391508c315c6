import numpy as np
import pytest

from msa_core.training.segmenter.singer import Annotated, as_sung, with_early_end

BARS = np.arange(0.0, 122, 2)
SONG = Annotated(
    np.array([0.0, 8, 16, 40, 80, 100, 120]),
    tuple("ABCDCD"),
    ("intro", "intro", "verse", "chorus", "verse", "outro"),
)


def rows(annotated):
    return list(zip(annotated.edges.tolist(), annotated.names, strict=False))


def test_a_break_in_the_singing_is_one_section_and_a_sung_outro_is_its_part():
    heard = as_sung(SONG, np.array([[16.0, 60.3], [80, 120]]), BARS)
    assert rows(heard) == [
        (0, "intro"),
        (16, "verse"),
        (40, "chorus"),
        (60, "instrumental"),
        (80, "verse"),
        (100, "chorus"),
    ]
    assert heard.labels[2] == heard.labels[5] != heard.labels[3]


def test_a_breath_cuts_nothing_and_an_unsung_tail_is_the_outro():
    heard = as_sung(SONG, np.array([[16.0, 56], [61, 110]]), BARS)
    assert rows(heard)[2:] == [(40, "chorus"), (80, "verse"), (100, "chorus"), (110, "outro")]


def test_letters_without_names_get_none():
    heard = as_sung(SONG._replace(names=()), np.array([[16.0, 100]]), BARS)
    assert heard.names == ()
    assert heard.edges.tolist() == [0, 16, 40, 80, 100, 120]
    assert heard.labels[1] == heard.labels[3]


@pytest.mark.parametrize("seed", range(4))
def test_an_early_end_makes_an_outro_inside_a_section(seed):
    sung = with_early_end(np.array([[16.0, 120]]), SONG.edges, BARS, np.random.default_rng(seed))
    start, name = rows(as_sung(SONG, sung, BARS))[-1]
    assert (start, name) == (sung[-1, 1], "outro")
    assert 90 < start < 113
    assert start not in SONG.edges
