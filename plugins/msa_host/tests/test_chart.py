"""`msa chart`, and a corrected count on its way through the commands."""

import csv
from pathlib import Path

import numpy as np
import pytest
import soundfile
from defusedxml.ElementTree import parse
from PIL import Image

from msa_core.chart import chart_rows
from msa_core.errors import MsaError, MsaWarning
from msa_core.results import Beats, Section, Structure
from msa_core.synthetic import song
from msa_host import api
from msa_host.annotations.beat_files import read_beat_file
from msa_host.annotations.instants import INSTANT_WRITERS, Instant
from msa_host.cli import main
from msa_host.exports.chart import chart_text

FORM = "0\t16\tverse 1\n16\t24\t=chorus\n24\t40\tverse 2\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("song.wav", song("ABA", bars={"B": 4}, rate=8000)[0], 8000)
    Path("form.lab").write_text(FORM)


def table(*options):
    assert main(["chart", "song.wav", "-o", "chart.csv", *options]) == 0
    return list(csv.DictReader(Path("chart.csv").read_text("utf-8-sig").splitlines()))


def test_the_chart_counts_the_bars_of_each_region(folder):
    rows = table("--layer", "segmentation")
    assert ",".join(rows[0]) == "name,start,end,first_bar,bars,metre,tempo,key"
    counts = [(row["name"], row["first_bar"], row["bars"], row["metre"]) for row in rows]
    assert counts == [("A", "1", "8", "4/4"), ("B", "9", "4", "4/4"), ("A", "13", "8", "4/4")]
    assert [float(row["tempo"]) for row in rows] == pytest.approx([120] * 3, abs=0.5)
    rows = table("--from", "form.lab", "--tempo", "60", "--beats-per-bar", "2")
    assert [(row["name"], row["bars"], row["metre"]) for row in rows][1] == ("'=chorus", "4", "2/4")
    samples, rate = soundfile.read("song.wav")
    assert [row.bars for row in api.chart(samples, rate, layer="segmentation")] == [8, 4, 8]


def test_a_saved_result_gives_the_same_chart_and_bare_labels_get_keys(folder, capsys):
    assert main(["segment", "song.wav", "-o", "song.csv"]) == 0
    assert "left out of song.csv: the phrases;" in capsys.readouterr().err
    assert table("--from", "song.csv") == table()
    keys = {each.label for each in api.analyse("key", "song.wav").regions}
    assert {row["key"] for row in table("--from", "form.lab")} <= keys - {""}


def test_the_figure_is_one_page_with_a_box_a_bar(folder, capsys):
    for name in ("chart.svg", "chart.png", "chart.pdf"):
        assert main(["chart", "song.wav", "--from", "form.lab", "-o", name]) == 0
    shapes = list(parse("chart.svg").getroot())
    assert sum(each.get("fill") == "#ffffff" for each in shapes) == 20
    assert {"song", "verse 2 (8)", "13", "17"} <= {each.text for each in shapes}
    assert Image.open("chart.png").size == (2100, 2970)
    assert b"/Count 1" in Path("chart.pdf").read_bytes()
    assert main(["chart", "song.wav", "-o", "chart.lab"]) == 1
    assert "use one of .csv" in capsys.readouterr().err


def test_upbeats_odd_bars_keys_and_pieces_are_counted_as_a_musician_would():
    places = [4, *[1, 2, 3, 4] * 2, 1, 2, *[1, 2, 3, 4] * 2, 1, *[1, 2, 3] * 2]
    times = [*np.arange(1, 11, 0.5), *np.arange(20, 23, 0.5)]
    regions = [(0, 6.9, "verse"), (6.9, 12, "chorus"), (12, 20, "silence"), (20, 23, "waltz")]
    pieces = Structure((), pieces=(Section(0, 20, "one"), Section(20, 23, "two")))
    keys = [Section(0, 2, "C major"), Section(2, 7.5, "A minor"), Section(7.5, 12, "F major")]
    beats = Beats(tuple(times), tuple(places), (120,) * len(times))
    rows = chart_rows([Section(*each) for each in regions], pieces, beats, keys)
    assert chart_text(rows).splitlines() == [
        "part    time  from bar  bars  metre  tempo  key",
        "verse   0:00         1     3    4/4    120  A minor  bar 3 in 2/4",
        "chorus  0:07         4     3    4/4    120  F major",
        "waltz   0:20         1     2    3/4    120",
    ]
    unbarred = chart_rows([Section(0, 9, "drone")], pieces, Beats(), [])
    assert chart_text(unbarred).splitlines()[1].split() == ["drone", "0:00", "-", "-", "-", "-"]


@pytest.mark.parametrize("suffix", [".txt", ".csv", ".json", ".lab", ".jams", ".svl"])
def test_every_file_of_msa_beats_is_read_back(folder, suffix):
    assert main(["beats", "song.wav", "--downbeat", "1", "-o", f"beats{suffix}"]) == 0
    beats = read_beat_file(f"beats{suffix}")
    assert beats.times == pytest.approx(np.arange(0, 40, 0.5), abs=0.03)
    assert beats.places == (3, 4, 1, 2) * 20


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("0.5,1.3\n1,2.1\n1.5,New Point\n2,2.2\n2.5,3.1\n", (3, 1, 2, 3, 1)),
        ("time;downbeat\n0,5;0\n1,0;1\n1,5;0\n2,0;0\n2,5;1\n", (3, 1, 2, 3, 1)),
        ("0.5\t0.5\t1\n1.0\t1.0\t2\n1.5\t1.5\t\n2.0\t2.0\t1\n2.5\t2.5\t2\n", (1, 2, 3, 1, 2)),
        ("0.5,\n1,1\n1.5,\n2,1\n2.5,\n", (2, 1, 2, 1, 2)),
        ("0.5,7.1\n1,\n1.5,\n2,8.1\n2.5,\n", (1, 2, 3, 1, 2)),
        ("0.5,7\n1,\n1.5,\n2,8\n2.5,\n", (1, 2, 3, 1, 2)),
        ("0.5,1\n1,1\n1.5,1\n2,1\n2.5,1\n", ()),
        ("0.5\n1\n1.5\n2\n2.5\n", ()),
        ("0.5\t0.5\n1\t1\n1.5\t1.5\n2\t2\n2.5\t2.5\n", ()),
    ],
)
def test_beats_tapped_in_an_editor_are_read(tmp_path, text, places):
    (tmp_path / "beats.txt").write_text(text)
    assert read_beat_file(tmp_path / "beats.txt") == Beats((0.5, 1, 1.5, 2, 2.5), places)


def test_bars_go_on_where_the_user_has_stopped_marking_them(tmp_path):
    file, times = tmp_path / "taps.svl", np.arange(1, 31) / 2

    def read(*openings):
        taps = [Instant(time, "1" * (at in openings)) for at, time in enumerate(times)]
        file.write_text(INSTANT_WRITERS["svl"](taps, 8000))
        return read_beat_file(file)

    assert read(0, 3) == read(0, 3, 27) == Beats(tuple(times), (1, 2, 3) * 10)
    with pytest.warns(MsaWarning, match="only one beat is labelled 1"):
        assert read(3) == Beats(tuple(times))


@pytest.mark.parametrize(
    ("text", "cause"),
    [("0,1\n2,2\n4,3\n", "bars or sections"), ("1,1\n1.5x,2\n", "line 2"), ("1,1\n", "fewer than")],
)
def test_a_file_that_holds_no_beats_is_refused(tmp_path, text, cause):
    (tmp_path / "beats.csv").write_text(text)
    with pytest.raises(MsaError, match=cause):
        read_beat_file(tmp_path / "beats.csv")


@pytest.mark.parametrize("count", [["--beats", "beats.csv"], ["--downbeat", "0.5"]])
def test_sections_charts_and_markers_follow_the_users_count(folder, count):
    Path("beats.csv").write_text("".join(f"{n / 2},{(n - 1) % 4 + 1}\n" for n in range(80)))
    rows = table(*count, "--layer", "segmentation")
    assert [float(row["start"]) for row in rows] == pytest.approx([0, 16.5, 24.5], abs=0.03)
    assert main(["segment", "song.wav", *count, "-o", "a.rekordbox.xml"]) == 0
    cues = [float(each.get("Start")) for each in parse("a.rekordbox.xml").iter("POSITION_MARK")]
    assert np.array(cues) % 2 == pytest.approx(0.5, abs=0.03)


def test_markers_of_a_corrected_form_follow_the_count_and_no_option_is_passed_over(folder, capsys):
    count = ["--tempo", "60", "--beats-per-bar", "3", "--downbeat", "2"]
    assert main(["convert", "form.lab", "a.rekordbox.xml", "--audio", "song.wav", *count]) == 0
    grid = next(parse("a.rekordbox.xml").iter("TEMPO"))
    assert (round(float(grid.get("Bpm"))), grid.get("Metro")) == (60, "3/4")
    for line, cause in (
        ("convert form.lab a.json --tempo 60", "--tempo has no use"),
        ("convert form.lab a.mid --tempo 60", "with the recording"),
        ("split song.wav -o parts --method cluster --beats form.lab", "keeps its own beats"),
    ):
        assert main(line.split()) == 1 and cause in capsys.readouterr().err
