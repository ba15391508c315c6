"""Neither a full disk nor a slip in a name costs the user a file."""

import os
import resource
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import soundfile

from msa_core.errors import MsaError, MsaWarning
from msa_host import api, ownership
from msa_host.api import Section
from msa_host.audio import write_audio, writing
from msa_host.cli import main
from msa_host.files import replacing, write_text
from msa_host.temporaries import sweep
from msa_host.tests.collection import contents

pytestmark = pytest.mark.filterwarnings("error")

RATE = 8000
NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, (3 * RATE, 2)).astype(np.float32)
FORM, OTHER_FORM = (
    [Section(0, 1, "a"), Section(1, 3, "b")],
    [Section(0, 2, "c"), Section(2, 3, "d")],
)
AUDIO = ("wav", "flac", "aiff", "ogg", "mp3")


@pytest.fixture(autouse=True)
def song(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("song.wav", NOISE, RATE)
    Path("song.lab").write_text("0 1 a\n1 3 b\n")


@contextmanager
def room_for(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("suffix", AUDIO)
def test_a_disk_that_fills_at_any_point_is_named_and_spoils_nothing(suffix, tmp_path):
    write_audio(f"out.{suffix}", NOISE, RATE)
    before, size = contents(tmp_path), os.path.getsize(f"out.{suffix}")
    for room in (0, 20, size // 2, size - 1000, size - 130, size - 1):
        with pytest.raises(MsaError, match=f"out.{suffix}: File too large"), room_for(room):
            write_audio(f"out.{suffix}", NOISE, RATE)
        assert contents(tmp_path) == before


@pytest.mark.parametrize("suffix", ["flac", "ogg", "mp3"])
def test_a_disk_that_was_full_only_for_a_moment_is_noticed(suffix, monkeypatch):
    write_audio(f"out.{suffix}", NOISE, RATE)
    monkeypatch.setattr(writing, "_check_room", lambda file: None)
    with pytest.raises(MsaError), room_for(os.path.getsize(f"out.{suffix}") - 1000):
        write_audio(f"out.{suffix}", NOISE, RATE)


def test_a_split_onto_a_full_disk_writes_no_part():
    with pytest.raises(MsaError, match=r"02-b.flac: File too large"), room_for(50_000):
        api.split("parts", FORM, "song.wav", format="flac")
    assert os.listdir("parts") == []


@pytest.mark.parametrize("suffix", [*AUDIO, "cue", "mid"])
def test_our_own_file_is_replaced_but_kept_once_it_is_edited(suffix, monkeypatch):
    monkeypatch.setattr(ownership, "_HEAD_BYTES", 4096)  # as in a song, far less than the file
    path = Path(f"out.{suffix}")
    audio = None if suffix == "mid" else "song.wav"
    api.export(path, FORM, audio)
    api.export(path, OTHER_FORM, audio)
    assert list(Path().glob("out.*")) == [path]
    if suffix in AUDIO:
        check = [
            "ffmpeg",
            "-v",
            "warning",
            "-err_detect",
            "crccheck",
            "-i",
            path,
            "-f",
            "null",
            "-",
        ]
        assert subprocess.run(check, capture_output=True, check=True).stderr.count(b"CRC") == 0
        assert len(soundfile.read(path)[0]) == len(NOISE)
    content = path.read_bytes()
    for edited, name in ((content[:-3] + b"new", "kept"), (b"REM\n" + content, "kept-2")):
        path.write_bytes(edited)
        with pytest.warns(MsaWarning, match=f"kept as .*out.{name}.{suffix}"):
            api.export(path, FORM, audio)
        assert Path(f"out.{name}.{suffix}").read_bytes() == edited


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("mine.flac", ["convert", "song.lab", "mine.flac", "--audio", "song.wav"]),
        ("mine.m4a", ["convert", "song.lab", "mine.m4a", "--format", "lab"]),
        ("mine.cue", ["convert", "song.lab", "mine.cue", "--audio", "song.wav"]),
        ("mine.wav", ["summary", "song.wav", "--structure", "song.lab", "-o", "mine.wav"]),
    ],
)
def test_a_command_keeps_the_users_file_unless_forced(name, words, capsys):
    Path(name).write_text("the user's")
    assert main([*words, "--force"]) == 0
    assert list(Path().glob("mine.*")) == [Path(name)]
    Path(name).write_text("the user's")
    assert main(words) == 0
    kept = name.replace(".", ".kept.")
    assert kept in capsys.readouterr().err
    assert Path(kept).read_text() == "the user's" and Path(name).read_bytes() != b"the user's"


def test_a_recording_is_known_by_its_content_and_a_part_is_the_users():
    os.link("song.wav", "take 1")
    with pytest.warns(MsaWarning, match=r"take 1.kept"):
        write_text("take 1", "labels")
    part, _ = api.split("parts", FORM, "song.wav")
    with pytest.warns(MsaWarning, match=r"01-a.kept.wav"):
        api.write_excerpts(part, "song.wav", FORM)


def test_labels_and_empty_files_are_simply_replaced():
    Path("empty.wav").touch()
    api.export("empty.wav", FORM, "song.wav")
    api.write_annotation("song.lab", OTHER_FORM)
    assert sorted(os.listdir()) == ["empty.wav", "song.lab", "song.wav"]


def test_half_written_files_stay_while_their_writer_lives_and_no_longer(tmp_path):
    program = (
        "from msa_host.files import replacing\n"
        "with replacing('a.wav') as a, replacing('b.wav') as b: print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as writer:
        writer.stdout.readline()
        with replacing("c.lab") as own:
            sweep(tmp_path)
            assert own.exists() and len(list(tmp_path.glob(".msa-*.wav"))) == 2
        writer.kill()
    write_text("c.lab", "")
    assert sorted(os.listdir()) == ["c.lab", "song.lab", "song.wav"]


def test_no_label_is_a_formula_in_reapers_regions():
    labels = ["=1+1", "@SUM(1)", "a;=1+1", "'=1"]
    api.export("a.reaper.csv", [Section(n, n + 1, each) for n, each in enumerate(labels)])
    cells = [line.split(",")[1] for line in Path("a.reaper.csv").read_text().splitlines()[1:]]
    assert cells == ["'=1+1", "'@SUM(1)", '"a;=1+1"', "''=1"]
    assert [each.label for each in api.read_annotation("a.reaper.csv").sections] == labels
