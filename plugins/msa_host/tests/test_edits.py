"""Remixes and loops, from the search to the files, which other programs read back."""

import json
import struct
import subprocess
import warnings
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import opentimelineio as otio
import pytest
import soundfile
from pyrekordbox.rbxml import RekordboxXml

from msa_core.edits import Wishes, best_loops, rated_joins, remixed
from msa_core.edits.joins import CUTS_SINGING
from msa_core.errors import MsaError, MsaWarning
from msa_core.features.front_end import extract
from msa_core.results import Beats, Section, Structure, Voice
from msa_core.synthetic import song
from msa_host import api
from msa_host.cli import main

RATE, BAR = 8000, 2.0
NAMES = ("intro", "verse 1", "chorus 1", "verse 2", "chorus 2", "bridge", "chorus 3", "outro")


@cache
def music(form="DABABCBE", sung=()):
    """The samples, joins and form of a song whose bars are known. `sung` spans are never alike."""
    samples, truth = song(form, rate=RATE, bars={"D": 4, "E": 4})
    time, random = np.arange(len(samples)) / RATE, np.random.default_rng(0)
    chances = sum(((time >= start) & (time < end) for start, end in sung), 0 * time)
    pitches = np.repeat(random.uniform(200, 400, len(time) // 1000), 1000)
    phases = 2 * np.pi * np.cumsum(pitches) / RATE
    samples = samples + 0.05 * chances * sum(np.sin(n * phases) for n in range(1, 9))
    times = np.arange(0, time[-1], BAR / 4)
    beats = Beats(tuple(times), tuple(np.arange(len(times)) % 4 + 1))
    named = (Section(s.start, s.end, name) for s, name in zip(truth.sections, NAMES, strict=False))
    structure = Structure(truth.sections, form=tuple(named))
    voice = Voice(
        time[-1], time[::400], chances[::400], tuple(Section(*s, "singing") for s in sung)
    )
    joins = rated_joins(extract(samples, RATE), beats, structure, voice)
    return samples[:, None], joins, structure, voice.singing


def edit(made=None, **wishes):
    samples, joins, structure, singing = made or music()
    return remixed(samples, RATE, joins, structure, singing, Wishes(**wishes))


def heard(remix, start, end):
    return sum(max(0, min(each.end, end) - max(each.start, start)) for each in remix.spans)


def near(*spans):
    return [pytest.approx(span, abs=0.05) for span in spans]


def spans_of(remix):
    return [(each.start, each.end) for each in remix.spans]


@pytest.mark.parametrize("length", [48, 81, 112, 145, 178.4, 2000])
def test_a_remix_has_its_length_and_the_real_ends_and_jumps_in_step_between_like_music(length):
    remix = edit(length=length)
    assert length - 2.5 <= remix.duration <= length and not remix.faults
    assert (remix.spans[0].start, remix.spans[-1].end) == (0, pytest.approx(112, abs=0.03))
    assert min(each.duration for each in remix.spans) >= 5 - 0.05
    assert len(remix.joins) <= max(2, length / 50)
    assert max(heard(remix, start, start + 16) for start in (24, 56, 88)) > 7, "a chorus"
    for join in remix.joins:
        assert (join.leaves - join.enters + 1) % BAR - 1 == pytest.approx(0, abs=0.002)


def test_parts_are_dropped_kept_or_put_in_order():
    assert spans_of(edit(drop=["verse 2"]))[0][1] <= 40.05
    assert heard(edit(drop=["Verse 2"]), 40, 56) < 0.05
    assert spans_of(edit(drop=["intro", "1:44-"])) == near((8, 104))
    kept = edit(length=81, keep=["bridge"], drop=[(40, 56)])
    assert any(each.start <= 72.05 and each.end >= 87.95 for each in kept.spans)
    assert 78.5 <= kept.duration <= 81 and heard(kept, 40, 56) < 0.05
    ordered = edit(order=["chorus 2", "verse 1", "chorus", "outro"])
    assert spans_of(ordered) == near((56, 72), (8, 40), (104, 112))
    assert not ordered.faults, "a chorus leads to a verse, and to the outro, in the song too"


def test_two_fair_joins_are_preferred_to_a_weak_one():
    """The song of `msa demo` repeats only after 32 s, so two more bars must go."""
    remix = edit(music("ABABCB"), length=60)
    assert 57.5 <= remix.duration <= 60 and remix.faults == ()


def test_one_part_needs_no_list_and_what_is_no_part_is_refused():
    samples = music()[0]
    assert heard(api.remix(samples, RATE, drop=(24, 56)), 25, 55) == 0
    with pytest.raises(MsaError, match="a start and an end, not 24"):
        edit(drop=[24])


def test_variants_differ():
    first, second, third = (spans_of(edit(length=81, variant=each)) for each in range(3))
    assert first != second != third != first


def test_a_sung_line_is_not_cut_and_all_singing_can_be_dropped():
    lines = tuple((start + 0.4, start + 7.2) for start in range(8, 72, 8))
    made = music(sung=lines)
    remix = edit(made, length=81)
    cuts = [time for join in remix.joins for time in (join.leaves, join.enters)]
    assert cuts and not [time for time in cuts for start, end in lines if start < time < end]
    assert made[1].verdict(made[1].nearest(12), made[1].nearest(44))[1] == CUTS_SINGING
    unsung = edit(made, drop=["singing"])
    assert sum(heard(unsung, *line) for line in lines) == 0 and unsung.duration > 40


def test_the_sung_upbeat_to_a_chorus_outlives_the_verse_that_is_dropped():
    remix = edit(music(sung=((41, 52), (54.8, 62))), drop=["verse 2"])
    assert spans_of(remix) == near((0, 38.5), (54.5, 112))


def test_where_no_good_edit_exists_the_nearest_says_so():
    short = edit(length=4)
    assert 10 <= short.duration < 14 and "the nearest lasts" in short.faults[0]
    assert edit(length=4, exact=True).duration == 4
    made = music("DABCE")
    once = edit(made, length=30)
    assert 27.5 <= once.duration <= 30
    assert any(each.fault for each in once.joins) and "the weakest, at 0:" in once.faults[0]


@pytest.mark.parametrize(
    ("wishes", "cause"),
    [
        ({}, "give a length"),
        ({"length": float("nan")}, "length must be"),
        ({"exact": True, "drop": ["intro"]}, "needs a length"),
        ({"length": 60, "order": ["intro"]}, "an order is the whole edit"),
        ({"drop": ["solo"]}, "no part 'solo'.*intro, verse 1"),
        ({"drop": ["singing"]}, "found no singing"),
        ({"drop": ["50-40"]}, "must end after it starts"),
        ({"drop": ["0-200"]}, "nothing of the music is left"),
        ({"keep": ["chorus"], "drop": ["30-35"]}, "cannot keep chorus 1 and drop 30-35"),
    ],
)
def test_a_wish_that_cannot_be_met_is_refused(wishes, cause):
    with pytest.raises(MsaError, match=cause):
        edit(**wishes)


def test_the_best_loop_is_long_and_that_of_a_region_is_the_region():
    samples, joins, *_ = music()
    best, *others = best_loops(samples, RATE, joins)
    assert best.duration == pytest.approx(64, abs=0.002) and not best.fault
    assert others and all(one.score >= other.score for one, other in pairwise([best, *others]))
    (verse,) = best_loops(samples, RATE, joins, Section(8, 40, "verse and chorus"))
    assert (verse.duration, verse.start) == (
        pytest.approx(32, abs=0.002),
        pytest.approx(8, abs=2.1),
    )


@pytest.fixture
def stereo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    left = song("ABAB", rate=RATE, bars=4)[0]
    soundfile.write("song.flac", np.column_stack([left, -left / 3]), RATE, "PCM_24")
    return soundfile.read("song.flac")[0]


def rows(capsys):
    return np.array([line.split("\t") for line in capsys.readouterr().out.splitlines()], float)


def test_the_remix_is_the_source_between_its_joins_and_its_cut_lists_are_read_back(stereo, capsys):
    outputs = [word for kind in ("wav", "edl", "lab", "html") for word in ("-o", f"edit.{kind}")]
    assert main(["remix", "song.flac", "--length", "0:49.3", "--exact", *outputs]) == 0
    spans, (written, rate) = rows(capsys), soundfile.read("edit.wav")
    assert (rate, written.shape) == (RATE, (round(49.3 * RATE), 2))
    pieces = [stereo[start:stop] for start, stop in np.rint(spans * RATE).astype(int)]
    plain = np.concatenate(pieces)
    changed = np.flatnonzero((written[: len(plain)] != plain).any(axis=1))
    assert len(pieces) == 2 and np.abs(changed - len(pieces[0])).max() <= 0.01 * RATE
    assert not written[len(plain) :].any()
    for track in otio.adapters.read_from_file("edit.edl").audio_tracks():
        ranges = [clip.source_range for clip in track]
        read = [(r.start_time.to_seconds(), r.end_time_exclusive().to_seconds()) for r in ranges]
        assert np.array(read) == pytest.approx(spans, abs=1 / 24)
    assert len(otio.adapters.read_from_file("edit.edl").audio_tracks()) == 2
    with pytest.warns(MsaWarning, match="before the previous section ends"):
        labels = api.read_annotation("edit.lab").sections
    assert np.array([(each.start, each.end) for each in labels]) == pytest.approx(spans, abs=1e-3)
    assert "Hear join 1" in Path("edit.html").read_text()


def assert_seamless(samples, start, stop):
    steps = np.abs(np.diff(np.r_[samples[stop - 20 : stop], samples[start : start + 20]], axis=0))
    assert (steps[19] <= np.delete(steps, 19, axis=0).max(axis=0)).all()


def test_a_loop_is_written_alone_or_marked_in_the_whole_and_wraps_smoothly(stereo, capsys):
    assert main(["loop", "song.flac", "-o", "loop.wav", "-o", "song.rekordbox.xml"]) == 0
    start, stop = np.rint(rows(capsys)[0, :2] * RATE).astype(int)
    alone = soundfile.read("loop.wav")[0]
    assert len(alone) == stop - start and (alone[:-160] == stereo[start : stop - 160]).all()
    assert_seamless(alone, 0, len(alone))
    cue = next(m for m in RekordboxXml("song.rekordbox.xml").get_track(0).marks if m.Type == "loop")
    assert (cue.Start, cue.End) == pytest.approx((start / RATE, stop / RATE), abs=1e-3)

    names = ["whole.wav", "whole.flac", "whole.ogg"]
    for _ in range(2):
        assert main(["loop", "song.flac", "--whole", *(w for n in names for w in ("-o", n))]) == 0
    assert not list(Path().glob("*.kept.*")), "our own files are replaced without a copy"
    assert (soundfile.read("whole.wav")[0] == stereo).all()
    assert_seamless(stereo, start, stop)
    content = Path("whole.wav").read_bytes()
    assert struct.unpack_from("<II", content, content.rindex(b"smpl") + 52) == (start, stop - 1)
    assert "Loop Count   : 1" in soundfile.info("whole.wav", verbose=True).extra_info
    for name in names[1:]:
        command = ["ffprobe", "-v", "error", "-show_format", "-show_streams", "-of", "json", name]
        probe = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        tags = probe["format"].get("tags", {}) | probe["streams"][0].get("tags", {})
        assert (tags["LOOPSTART"], tags["LOOPLENGTH"]) == (str(start), str(stop - start))


def test_arrays_are_edited_and_what_cannot_be_is_refused(stereo):
    assert api.remix(stereo, RATE, length=17, output="short.wav").duration == pytest.approx(
        16, abs=0.01
    )
    assert soundfile.info("short.wav").duration == pytest.approx(16, abs=0.01)
    noise = np.random.default_rng(0).normal(0, 0.1, 20 * RATE) * np.linspace(0, 1, 20 * RATE)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MsaWarning)
        assert 27.5 <= api.remix(noise, RATE, length=30).duration <= 30
    with pytest.raises(MsaError, match="no sound to edit"):
        api.loops(np.zeros(RATE), RATE)
    with pytest.raises(MsaError, match="cannot tell the format"):
        api.remix("song.flac", length=20, output="edit.mid")
    with pytest.raises(MsaError, match=r"song\.flac"):
        api.loops("song.flac", output="song.flac")


def test_a_batch_makes_charts_remixes_and_loops_and_redoes_only_what_changed(stereo, capsys):
    def batch(length):
        formats = ["--format", "chart,remix,loop.flac", "--set", f"remix.length={length}"]
        return main(["batch", ".", "-o", "out", "--jobs", "1", *formats])

    assert batch(17) == 0
    assert soundfile.info("out/song.remix.wav").duration == pytest.approx(16, abs=0.01)
    assert Path("out/song.chart.csv").read_text("utf-8-sig").startswith("name,start,end")
    made = Path("out/song.loop.flac").stat().st_mtime_ns
    assert batch(49) == 0 and "1 segmented" in capsys.readouterr().out.splitlines()[-1]
    assert soundfile.info("out/song.remix.wav").duration == pytest.approx(48, abs=0.01)
    assert Path("out/song.loop.flac").stat().st_mtime_ns == made
    assert batch("long") == 1 and "'remix.length' cannot be 'long'" in capsys.readouterr().err
