"""The benchmarks measure what they say. Their figures are not tested."""

import os
import shutil
import sys
from unittest.mock import patch

import numpy as np
import pytest
import soundfile

from host_tests.benchmarks import beats, charts, choruses, robustness, rules, speed
from host_tests.benchmarks.processes import measure
from msa_core.errors import MsaError
from msa_core.models import shipped_model
from msa_core.results import Beats
from msa_core.results.structure import SILENCE, Structure, sections_between
from msa_core.synthetic import song
from msa_host.api import segment

HOLD = "import time; held = b'x' * 100_000_000; time.sleep(1); print('done')"


def test_peak_memory_adds_up_a_process_and_its_worker():
    parent = f"import subprocess, sys; {HOLD}; subprocess.run([sys.executable, '-c', {HOLD!r}])"
    assert (
        200 < measure([sys.executable, "-c", parent], os.environ, watch_memory=True).megabytes < 300
    )


def test_a_run_with_no_result_is_not_timed():
    with pytest.raises(MsaError, match="gave no result"):
        measure(["true"], os.environ, watch_memory=False)


def test_the_speed_table_has_a_plugin_beside_qm(vamp_folder, capsys):
    options = ["--minutes", "0.5", "--rounds", "1", "--plugin", "segmenter-cluster"]
    assert speed.main([*options, "--vamp-folder", str(vamp_folder)]) == 0
    *_, qm, ours = (line.split() for line in capsys.readouterr().out.splitlines())
    assert (qm[0], qm[2], ours[0]) == (
        "qm-reference:segmenter",
        "1.00",
        "msa-vamp:segmenter-cluster",
    )
    assert float(ours[2]) == pytest.approx(float(ours[1]) / float(qm[1]), rel=0.1)


def test_growth_is_the_time_over_that_for_the_first_length(vamp_folder, capsys):
    options = ["--minutes", "0.5", "4", "--rounds", "1", "--plugin", "segmenter", "--alone"]
    assert speed.main([*options, "--vamp-folder", str(vamp_folder)]) == 0
    short, long = (line.split() for line in capsys.readouterr().out.splitlines() if ":" in line)
    assert (short[2], short[5]) == ("-", "1.0")
    assert float(long[5]) == pytest.approx(float(long[1]) / float(short[1]), rel=0.15)


def test_our_beats_and_qms_are_scored_against_the_annotation(tmp_path, capsys):
    soundfile.write(tmp_path / "song.wav", song("AB", rate=44100)[0], 44100)
    for offset, is_good in ((0, lambda score: score > 0.9), (0.25, lambda score: score < 0.1)):
        rows = (f"{beat / 2 + offset},{beat % 4 + 1}\n" for beat in range(64))
        (tmp_path / "song.beats.csv").write_text("".join(rows))
        assert beats.main([str(tmp_path), "--system", "beats", "--system", "qm"]) == 0
        ours, qm = (line.replace(",", "").split() for line in capsys.readouterr().out.splitlines())
        assert all(is_good(float(score)) for score in (ours[-3], ours[-1], qm[-3]))


def test_added_silence_is_taken_out_before_boundaries_are_compared():
    padded = Structure(sections_between([20.3, 35, 59], [SILENCE, "A", "B", SILENCE], 100))
    found = robustness.music_sections(padded, delay=20, duration=40)
    assert [(each.start, each.end) for each in found] == [(0, 15), (15, 40)]


def test_the_default_method_finds_the_same_sections_in_harsh_variants(tmp_path):
    soundfile.write(tmp_path / "song.wav", song("ABAB")[0], 22050)
    names = ["8000-hz", "opposite-phase", "clipped", "long-silences", "nan-samples", "wav-8-bit"]
    scores = robustness.agreements(tmp_path / "song.wav", "segmenter", names)
    assert scores == dict.fromkeys(names, (1, 1))


@pytest.mark.parametrize(
    ("names", "f_measure"),
    [(["verse", "chorus", "outro"], 2 * 9.6 / (20 + 9.6)), (["verse", "verse", "outro"], 0)],
)
def test_choruses_are_scored_by_their_edges_and_their_time(names, f_measure):
    named = sections_between([10.4, 20], names, 50)
    scores = choruses.chorus_scores(np.array([[10.0, 20], [30, 40]]), named)
    assert scores == pytest.approx((0.5, f_measure))


def test_a_chart_is_scored_by_its_bar_lines():
    form = sections_between([8.0, 17.0, 24.0], ["verse", "chorus", "verse", "silence"], 30)
    found = Structure(form, form=form)
    counted = Beats(tuple(np.arange(48) / 2), (1, 2, 3, 4) * 12, (120.0,) * 48)
    assert charts.on_bar_lines(found, counted) == [True, False]
    true_bars = [0, 4, *range(8, 24, 2)]
    assert charts.rightly_counted(found, counted, true_bars) == [False, True, True]


def test_a_rule_that_is_switched_off_changes_the_scores(tmp_path, capsys):
    for folder in ("music", "folds"):
        (tmp_path / folder).mkdir()
    soundfile.write(tmp_path / "music/one.wav", song("ABABCB")[0], 22050)
    truth = segment(tmp_path / "music/one.wav")
    rows = (f"{each.start}\t{each.end}\t{each.label}\n" for each in truth.sections)
    (tmp_path / "music/one.lab").write_text("".join(rows))
    shutil.copy(shipped_model("segmenter"), tmp_path / "folds/one.json")
    with patch.dict(rules.CHANGES, {"no boundary stays": {"least_chance": 2.0}}, clear=True):
        assert rules.main([str(tmp_path / "music"), f"--fold-models={tmp_path / 'folds'}"]) == 0
    _, shipped, changed = (line.split() for line in capsys.readouterr().out.splitlines())
    assert shipped[-3:] == ["1.000", "1.000", "nan"]
    assert float(changed[-3]) == pytest.approx(4 / 9 - 1, abs=1e-3)
