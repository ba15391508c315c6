"""Carrying annotations along paths that are known exactly."""

import pytest

from msa_core.alignment.carrying import carry_annotation, carry_instants
from msa_core.results import Alignment, Annotation, Run, Section, Structure
from msa_core.results.structure import sections_between

STRUCTURE = Structure(
    sections_between([20, 40, 70], "ABCA", 100),
    names=("first", "second", "middle", "first"),
    confidences=(0.2, 0.4, 0.7),
    phrases=sections_between([10, 20, 40, 70], "abcda", 100),
    form=sections_between([40], ["exposition", "rest"], 100),
    pieces=(Section(0, 100, "piece 1"),),
    transpositions=(0, 0, 0, 5),
    keys=("C major", "G major", "F# minor", ""),
    kinds=("sonata",),
)


def path(*runs, semitones=0, reference=100):
    """Each run is the reference's start and end, and then the other's."""
    made = tuple(Run(run[:2], run[2:], semitones) for run in runs)
    return Alignment(made, reference, runs[-1][-1])


def carried(alignment, structure=STRUCTURE):
    return carry_annotation(alignment, Annotation(structure)).structure


def spans(sections):
    return [(round(each.start, 1), round(each.end, 1), each.label) for each in sections]


def test_a_repeat_appears_twice_at_every_level_with_all_that_is_known():
    alignment = path((0.5, 40.7, 1, 41.2), (1.2, 99.5, 41.7, 140), semitones=-2)
    found = carried(alignment)
    assert spans(found.form) == [
        (0, 40.5, "exposition"),
        (40.5, 80.5, "exposition"),
        (80.5, 140, "rest"),
    ]
    assert [each.label for each in found.sections] == list("ABABCA")
    assert [each.label for each in found.phrases] == list("abcabcda")
    assert spans(found.pieces) == [(0, 140, "piece 1")] and found.kinds == ("sonata",)
    assert found.names == ("first", "second", "first", "second", "middle", "first")
    assert found.confidences == (0.2, 1, 0.2, 0.4, 0.7)
    assert found.transpositions == (0, 0, 0, 0, 0, 5)
    assert found.keys[2:] == ("Bb major", "F major", "E minor", "")


@pytest.mark.parametrize("late", [-6, 0, 6])
def test_a_jump_that_is_found_early_or_late_leaves_no_sliver(late):
    found = carried(path((0, 70 + late, 0, 70 + late), (40 + late, 100, 70 + late, 130)))
    assert spans(found.sections)[2:] == [(40, 70, "C"), (70, 100, "C"), (100, 130, "A")]


def test_a_cut_or_a_small_repeat_within_a_section_leaves_it_whole():
    for resumed, end in ((62, 60), (44, 78)):
        found = carried(path((0, 52, 0, 52), (resumed, 100, 52, 152 - resumed)))
        assert spans(found.sections)[2] == (40, end, "C") and len(found.sections) == 4


def test_a_skipped_pause_does_not_move_the_boundary_after_it():
    short = Structure(sections_between([25, 32], "ABC", 100))
    found = carried(path((0, 21, 0, 12), (25, 100, 12, 87)), short)
    assert spans(found.sections) == [(0, 12, "A"), (12, 19, "B"), (19, 87, "C")]


def test_a_second_ending_joins_the_first_time_through():
    twice = Structure(sections_between([40, 90], ["exposition 1", "exposition 2", "rest"], 100))
    found = carried(path((0, 35, 0, 35), (79, 100, 35, 56)), twice)
    assert spans(found.sections) == [(0, 46, "exposition 1"), (46, 56, "rest")]


def test_what_has_no_counterpart_is_left_out_on_both_sides():
    found = carried(path((25, 40, 30, 45), (70, 100, 65, 125)))
    assert spans(found.sections) == [(30, 45, "B"), (65, 125, "A")]


def test_instants_recur_in_a_repeat_and_none_is_doubled_or_lost_at_the_jump():
    beats = [0.5 * index for index in range(200)]
    found = carry_instants(path((0.1, 39.8, 0.1, 39.8), (0.3, 100, 40.3, 140)), beats)
    assert [index for index, _ in found] == [*range(80), *range(200)]
    assert [time for _, time in found] == pytest.approx([0.5 * index for index in range(280)])


@pytest.mark.parametrize(
    ("key", "higher"),
    [("Am", "Bm"), ("F#:min", "G#:min"), ("b", "c#"), ("Bb", "C"), ("Atonal", "Atonal")],
)
def test_a_key_is_transposed_in_the_users_own_spelling(key, higher):
    structure = Structure((Section(0, 100, "A"),), keys=(key,))
    assert carried(path((0, 100, 0, 100), semitones=2), structure).keys == (higher,)
