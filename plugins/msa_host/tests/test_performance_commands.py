"""`msa align` and `msa find`, and their functions in the API."""

import csv
import io
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from PIL import Image

from msa_core.results import Section, Structure
from msa_core.tests.test_alignment import PART, RATE, played
from msa_host import api
from msa_host.annotations import read_structure, read_times
from msa_host.cli import main


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The reference is ABC. One other is a fifth slower and repeats A; one is faster and cuts B."""
    path = tmp_path_factory.mktemp("performances")
    (path / "others").mkdir()
    for name, form, beat in (
        ("reference", "ABC", 0.4),
        ("others/slow", "AABC", 0.5),
        ("others/fast", "AC", 0.32),
        ("foreign", "EF", 0.4),
    ):
        samples = np.concatenate([played(part, beat)[0] for part in form])
        soundfile.write(path / f"{name}.wav", samples, RATE)
    sections = tuple(Section(PART * n, PART * (n + 1), part) for n, part in enumerate("ABC"))
    form = (Section(0, PART, "first"), Section(PART, 3 * PART, "second"))
    api.write_annotation(path / "reference.json", Structure(sections, form=form))
    return path


@pytest.fixture
def msa(folder, capsys, monkeypatch):
    monkeypatch.chdir(folder)

    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return run


def test_the_rows_are_those_of_the_api(msa):
    out, err = msa("align reference.wav others/slow.wav")
    rows = np.loadtxt(io.StringIO(out), delimiter=",")
    assert err == "" and np.interp([9, 27, 45], *rows.T[::-1]) == pytest.approx(
        [7.2, 7.2, 21.6], abs=0.05
    )
    alignment = api.align("reference.wav", soundfile.read("others/slow.wav")[0], RATE)
    assert rows == pytest.approx(np.array(alignment.path), abs=1e-5)
    assert alignment.to_other(7.2) == pytest.approx((9, 27), abs=0.05)
    carried = api.carry(alignment, api.read_annotation("reference.json"))
    assert [each.label for each in carried.sections] == list("AABC")


@pytest.mark.parametrize("suffix", ["jams", "csv", "sv"])
def test_an_analysis_is_carried_at_all_its_levels(msa, suffix):
    msa(f"align reference.wav others/slow.wav --carry reference.json -o slow.{suffix}")
    found = read_structure(f"slow.{suffix}")
    assert [each.label for each in found.form] == ["first", "first", "second"]
    assert [each.end for each in found.sections] == pytest.approx([18, 36, 54, 72], abs=0.1)


@pytest.mark.parametrize(
    ("header", "row", "suffix"),
    [("", "{:.2f}\n", "txt"), ("time,downbeat\n", "{:.2f},1\n", "csv"), ("", "{},tap\n", "svl")],
)
def test_instants_stay_instants(msa, folder, header, row, suffix):
    (folder / "taps.csv").write_text(header + "".join(row.format(0.4 * n) for n in range(108)))
    _, err = msa(f"align reference.wav others/slow.wav --carry taps.csv -o slow-taps.{suffix}")
    assert err == ""
    assert read_times(f"slow-taps.{suffix}") == pytest.approx(np.arange(144) / 2, abs=0.06)


def test_a_list_of_named_starts_is_carried_as_sections(msa, folder):
    (folder / "starts.txt").write_text(f"0 A\n{PART} B\n{2 * PART} C\n")
    _, err = msa("align reference.wav others/fast.wav --carry starts.txt -o fast.lab")
    assert [each.label for each in read_structure("fast.lab").sections] == ["A", "C"]
    assert "has no counterpart to 'B'" in err


def test_the_table_and_the_warning_call_sections_by_their_names(msa, folder):
    named = replace(read_structure("reference.json"), names=("theme", "bridge", "other"))
    api.write_annotation("named.json", named)
    _, err = msa("align reference.wav others/fast.wav --carry named.json -o a.json --table a.csv")
    assert "has no counterpart to 'bridge' at 0:14" in err
    rows = list(csv.DictReader((folder / "a.csv").read_text().splitlines()))[::2]
    assert [(row["section"], row["form"]) for row in rows] == [
        ("theme", "first"),
        ("bridge", "second"),
        ("C", "second"),
    ]


def test_several_give_annotations_a_table_and_a_figure_despite_a_stranger(msa, folder):
    _, err = msa(
        "align reference.wav others foreign.wav --carry reference.json -o carried "
        "--table table.csv --figure tempo.png",
        status=1,
    )
    assert "cannot align foreign.wav" in err
    assert {each.name for each in (folder / "carried").iterdir()} == {"fast.json", "slow.json"}
    rows = list(csv.DictReader((folder / "table.csv").read_text().splitlines()))
    assert [(row["section"], row["performance"]) for row in rows if not row["length"]] == [
        ("B", "fast")
    ]
    first = [row for row in rows if row["section"] == "A"]
    assert [row["performance"] for row in first] == ["reference", "fast", "slow", "slow"]
    for column, wanted in (
        ("length", [14.4, 11.52, 18, 18]),
        ("relative_tempo", [1, 1.25, 0.8, 0.8]),
    ):
        assert [float(row[column]) for row in first] == pytest.approx(wanted, rel=0.02)
    picture = np.array(Image.open(folder / "tempo.png"))[100:]
    fast, slow = (
        np.median(np.nonzero((picture == colour).all(axis=2))[0])
        for colour in ((0, 0x72, 0xB2), (0xD5, 0x5E, 0))
    )
    assert slow - fast > 200


def test_without_an_annotation_the_table_is_of_the_form_that_we_find(msa):
    out, _ = msa("align reference.wav others")
    found = [row for row in csv.DictReader(out.splitlines()) if row["performance"] == "reference"]
    assert [row["section"] for row in found] == [e.label for e in api.segment("reference.wav").form]


def test_a_terminal_shows_progress(msa, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    _, err = msa("align reference.wav others/fast.wav")
    assert "reading fast.wav" in err and "aligning fast.wav" in err


def test_find_prints_the_returns_best_first(msa):
    out, _ = msa("find others/slow.wav 0:02 0:14")
    ((start, end, semitones, score),) = (row.split("\t") for row in out.splitlines())
    assert (float(start), float(end)) == pytest.approx((20, 32), abs=0.3)
    assert semitones == "0" and float(score) > 0.7
    out, _ = msa("find others/slow.wav 2 14 --in others foreign.wav")
    rows = [row.split("\t") for row in out.splitlines()]
    assert sorted(row[4] for row in rows) == ["others/fast.wav", "others/slow.wav"]
    assert rows[0][3] > rows[1][3]
    msa("find others/slow.wav 2 14 -o returns.svl")
    (region,), (found,) = read_structure("returns.svl").sections, api.find("others/slow.wav", 2, 14)
    assert (region.start, region.label) == (pytest.approx(found.start, abs=1e-3), found.label)
    assert msa("find reference.wav 2 14").out == ""


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("align reference.wav foreign.wav -o refused.csv", "do not seem to be the same music"),
        ("align reference.wav gone.wav", "gone.wav"),
        ("align reference.wav others/slow.wav --carry reference.json", "name it with -o"),
        ("align reference.wav others --carry reference.json -o all.lab", "takes a folder"),
        ("align reference.wav others --figure tempo.gif", "use .png, .pdf or .svg"),
        ("align reference.wav foreign.wav --carry reference.json -o reference.json", "the input"),
        ("find reference.wav 14 2", "to a later end"),
        ("find reference.wav 2 2.5", "at least 1 s"),
        ("find reference.wav 50 60", "the recording ends at 43.2"),
        ("find reference.wav 2 14 --in others -o returns.lab", "one recording"),
    ],
)
def test_bad_input_gets_one_error(msa, folder, line, cause):
    before = set(folder.iterdir())
    out, err = msa(line, status=1)
    assert out == "" and len(err.splitlines()) == 1 and cause in err
    assert set(folder.iterdir()) == before
