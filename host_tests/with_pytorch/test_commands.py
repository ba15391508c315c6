"""The released training commands make models that the other commands take."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

from host_tests.support import band, speech
from msa_core.features import banks
from msa_core.models import read_model, shipped_model
from msa_core.synthetic import song
from msa_core.training.voice.dataset import Dataset, Track
from msa_core.training.voice.fit import first_stage
from msa_host import api
from msa_host.cli import main
from msa_host.workflows import train_beats, train_voice

RATE = 11025


@pytest.fixture(autouse=True)
def music(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("music").mkdir()
    for seed, form in enumerate(["ABABCB", "CABCAB", "BACBA", "ABCAB"]):
        tempo, bars = 110 + 8 * seed, {"A": 6, "B": 8, "C": 4}
        samples, truth = song(form, rate=RATE, tempo=tempo, seed=seed, bars=bars)
        soundfile.write(f"music/{seed}.wav", samples, RATE)
        api.write_annotation(f"music/{seed}.lab", truth)
        beats = np.arange(0, len(samples) / RATE, 60 / tempo)
        rows = np.column_stack([beats, np.arange(len(beats)) % 4 + 1])
        np.savetxt(f"{seed}.beats.csv", rows, "%.3f,%d")


def losses(said):
    return [float(line.split()[-1]) for line in said.splitlines() if line.startswith("step")]


def test_a_segmenter_from_three_songs_segments_a_fourth(capsys):
    held_out = [Path(shutil.move(f"music/3.{suffix}", ".")) for suffix in ("wav", "lab")]
    words = "train music -o m.json --from-scratch --parts segmenter --folds 0 --jobs 1"
    assert main(words.split()) == 0
    assert "too little to teach the segmenter to name" in capsys.readouterr().err
    assert read_model(Path("m.json"))["segmenter"].trained_on == {"music": 3}
    found = api.segment(held_out[0], model="m.json")
    scores = api.evaluate(held_out[1], found)
    assert scores["hit_f_3"] > 0.8
    assert scores["pairwise_f"] > 0.8
    assert found.confidences != api.segment(held_out[0]).confidences


def test_the_beat_network_learns_from_nothing_or_from_a_model(capsys):
    for path in Path().glob("*.beats.csv"):
        shutil.move(path, "music")
    train_beats.main(["music", "-o", "new.json", "--steps=30"])
    new = losses(capsys.readouterr().err)
    assert np.mean(new[-4:]) < 0.8 * new[0]
    train_beats.main(["music", "-o", "on.json", "--steps=4", f"--start={shipped_model('beats')}"])
    assert losses(capsys.readouterr().err)[0] < 0.8 * new[0]
    assert api.analyse("beats", "music/0.wav", model="on.json").tempo == pytest.approx(110, abs=1)


def test_the_singing_detector_learns():
    backing = band.song(0)[0][20 * band.RATE : 50 * band.RATE]
    singer = Track.of(np.pad(speech.spoken(banks.RATE), 2 * banks.RATE), np.array([[2, 7]]))
    instrumentals = [[Track.of(soxr.resample(backing, band.RATE, banks.RATE))]]
    dataset, said = Dataset(instrumentals, singers=[[singer]]), []
    first_stage(dataset, steps=20, seed=0, report=lambda _, loss: said.append(loss))
    assert np.mean(said[-4:]) < 0.8 * np.mean(said[:2])


def test_a_folder_becomes_a_singing_detector():
    for folder in ("speech", "songs/artist"):
        Path("material", folder).mkdir(parents=True)
    mix, lines = speech.with_voice(soundfile.read("music/0.wav")[0], RATE, (5, 18))
    soundfile.write("material/songs/artist/song.wav", mix, RATE)
    np.savetxt("material/songs/artist/song.sung.tsv", lines, delimiter="\t")
    soundfile.write("material/speech/one.wav", speech.spoken(RATE) / 20, RATE)
    shutil.move("music", "material/instrumental")
    train_voice.main(["material", "-o", "m.json", "--steps=2", "--song-steps=2", "--takes=1"])
    counts = read_model(Path("m.json"))["voice"].trained_on
    assert counts == {"instrumental": 4, "speech": 1, "songs": 1}
    ours, shipped = (api.analyse("voice", mix, RATE, model=each) for each in ("m.json", None))
    assert ours.probability.shape == shipped.probability.shape
    assert not np.allclose(ours.probability, shipped.probability)
