"""`msa thumbnail` and `msa summary`."""

import numpy as np
import pytest
import soundfile

from msa_core.synthetic import song
from msa_host.annotations import read_structure, write_structure
from msa_host.cli import main
from msa_vamp.catalogue.summary import METHODS

RATE = 32000


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A loud stereo song, ABABCB in sections of 12 s, with its annotation; and a silent file."""
    path = tmp_path_factory.mktemp("excerpts")
    mono, truth = song("ABABCB", rate=RATE, bars=6)
    stereo = mono[:, None] * [1.2, 0.5] / np.abs(mono).max()
    soundfile.write(path / "song.wav", stereo, RATE, "FLOAT")
    soundfile.write(path / "silent.wav", np.zeros(RATE), RATE)
    write_structure(path / "song.lab", truth)
    (path / "late.lab").write_text("100\t120\tA\n")
    return path


@pytest.fixture
def msa(folder, capsys, monkeypatch):
    monkeypatch.chdir(folder)

    def run(line, status=0):
        assert main(line.split()) == status
        out, err = capsys.readouterr()
        rows = [row.split("\t") for row in out.splitlines()]
        return [(round(float(a), 1), round(float(b), 1), label) for a, b, label in rows], err

    return run


def test_the_thumbnail_is_printed_or_written_as_an_annotation(msa):
    rows, _ = msa("thumbnail song.wav --layer repetitions")
    assert rows == [(12, 24, "same key"), (36, 48, "same key"), (60, 72, "same key")]
    msa("thumbnail song.wav -o thumbnail.jams")
    (excerpt,) = read_structure("thumbnail.jams").sections
    assert (round(excerpt.start) % 24, round(excerpt.duration)) == (12, 12)


def test_the_thumbnail_as_audio_is_the_excerpt_with_fades(msa):
    msa("thumbnail song.wav -o thumbnail.json")
    (excerpt,) = read_structure("thumbnail.json").sections
    msa("thumbnail song.wav -o thumbnail.flac")
    written, rate = soundfile.read("thumbnail.flac")
    source = soundfile.read("song.wav")[0][round(excerpt.start * RATE) :][: len(written)]
    assert (rate, written.shape) == (RATE, (pytest.approx(excerpt.duration * RATE, abs=1), 2))
    assert np.corrcoef(written[RATE:-RATE].ravel(), source[RATE:-RATE].ravel())[0, 1] > 0.9999
    assert np.abs(written[[0, 1, -2, -1]]).max() < 1e-4


def test_the_summary_has_the_sources_rate_and_channels_and_does_not_clip(msa):
    _, err = msa("summary song.wav --structure song.lab --length 24 -o summary.wav")
    written, rate = soundfile.read("summary.wav")
    assert (err, rate, written.shape) == ("", RATE, (pytest.approx(24 * RATE, rel=0.01), 2))
    assert 0.9 < np.abs(written).max() < 0.99
    np.testing.assert_allclose(written[:, 1], written[:, 0] * 0.5 / 1.2, atol=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_a_summary_can_be_made_from_every_method(msa, method):
    rows, _ = msa(f"summary song.wav --method {method} --length 8")
    assert sum(end - start for start, end, _ in rows) == pytest.approx(8, abs=1)
    assert rows[0][2] == "A"


@pytest.mark.parametrize(
    ("length", "said"), [(4, "left out: C"), (60, "finds only 36.0 s of the 60 s")]
)
def test_a_length_that_cannot_be_met_is_reported(msa, length, said):
    rows, err = msa(f"summary song.wav --structure song.lab --length {length}")
    assert rows
    assert said in err


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("thumbnail song.wav -o song.wav", "song.wav"),
        ("summary song.wav --structure song.lab -o song.lab", "song.lab"),
        ("thumbnail song.wav -o out.xyz", "for audio, name a .wav file"),
        ("thumbnail song.wav -o out.m4a", "use one of .wav"),
        ("thumbnail song.wav -o out.wav --format lab", "--format is for annotations"),
        ("thumbnail song.wav --min-length 90", "raise --max-length"),
        ("thumbnail silent.wav -o out.wav", "holds no sound"),
        ("summary silent.wav -o out.wav", "holds no sound"),
        ("summary missing.wav -o out.wav", "no such file"),
        ("summary song.wav --kind best", "parts, succession, main, transitions"),
        ("summary song.wav --method guess", "repeats"),
        ("summary song.wav --structure late.lab", "no section within"),
    ],
)
def test_bad_input_gets_one_line_and_changes_no_file(msa, folder, line, said):
    before = {path: path.stat().st_mtime_ns for path in folder.iterdir()}
    _, err = msa(line, status=1)
    assert said in err
    assert err.count("\n") == 1
    assert {path: path.stat().st_mtime_ns for path in folder.iterdir()} == before
