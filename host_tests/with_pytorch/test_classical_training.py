"""The recipe makes the parts for keys and classical form from MIDI, and they run."""

from dataclasses import replace

import mido
import pytest

from msa_core.keys.notes import tuning
from msa_core.models import Models, read_model
from msa_core.segmenters.learned import Settings, segment
from msa_core.tests import pianist
from msa_core.training.classical.performances import variants
from msa_core.training.recipe import DataSet
from msa_host.workflows.train.__main__ import main
from msa_host.workflows.train.renditions import rendition
from msa_host.workflows.train.sets import Sets

RECIPE = """
version = 1
seed = 0
folds = 0
sets.classical = {licence = "made up", group = "work"}
[[steps]]
part = "notes"
sets = ["classical"]
played = {classical = [1]}
batches = 2
[[steps]]
part = "key"
sets = ["classical"]
played = {classical = [1, 0, 1]}
batches = 2
[[steps]]
part = "cues"
sets = ["classical"]
needs = ["key"]
played = {classical = [1, 0, 1]}
performed = ["classical"]
batches = [2, 2]
[[steps]]
part = "classical"
sets = ["classical"]
needs = ["key", "cues"]
played = {classical = [1]}
[[steps]]
part = "genre"
sets = ["classical"]
played = {classical = [1]}
popular = {}
"""
BEAT, TICKS = 0.5, 480
PHRASE = 32 * BEAT
THEMES = ("1st", "tr", "2nd", "2nd", "closing")


def write_piece(stem, parts):
    events, rows, count = [], {".form.lab": [], ".lab": [], ".keys.lab": []}, 0
    for name, phrases in parts:
        rows[".form.lab"].append((count, count + len(phrases), name))
        for index, phrase in enumerate(phrases):
            rows[".lab"].append((count, count + 1, THEMES[index] if len(phrases) == 5 else name))
            key = "C C# D Eb E F F# G Ab A Bb B".split()[phrase.tonic]  # noqa: SIM905
            rows[".keys.lab"].append(
                (count, count + 1, f"{key} {'minor' if phrase.minor else 'major'}")
            )
            for beat, pitch, length in pianist.notes_of(phrase):
                start = 32 * count + beat
                events += [(start, "note_on", pitch), (start + length - 0.01, "note_off", pitch)]
            count += 1
    track, now = mido.MidiTrack([mido.Message("program_change")]), 0
    for beat, kind, pitch in sorted(events):
        track.append(mido.Message(kind, note=int(pitch), time=round(beat * TICKS) - now))
        now = round(beat * TICKS)
    mido.MidiFile(tracks=[track], ticks_per_beat=TICKS).save(f"{stem}.mid")
    beats = (f"{beat * BEAT},{beat % 4 + 1}\n" for beat in range(32 * count))
    stem.with_suffix(".beats.csv").write_text("".join(beats))
    for suffix, spans in rows.items():
        text = "".join(f"{a * PHRASE}\t{b * PHRASE}\t{label}\n" for a, b, label in spans)
        stem.with_suffix(suffix).write_text(text)


@pytest.fixture(scope="module")
def sets(tmp_path_factory):
    corpus = tmp_path_factory.mktemp("corpus")
    (corpus / "classical").mkdir()
    write_piece(corpus / "classical/sonata-1", pianist.sonata())
    write_piece(corpus / "classical/dance-1", pianist.binary())
    write_piece(corpus / "classical/plain-1", pianist.binary()[1:3])
    return Sets({"classical": DataSet("made up")}, corpus, tmp_path_factory.mktemp("audio"))


def test_the_parts_are_made_and_read_a_movement(sets, tmp_path):
    (tmp_path / "recipe.toml").write_text(RECIPE)
    words = [
        sets.corpus,
        "-o",
        tmp_path,
        "--recipe",
        tmp_path / "recipe.toml",
        "--audio",
        sets.audio,
    ]
    assert main(list(map(str, words))) == 0
    names = ("notes", "key", "cues", "classical", "genre")
    parts = {name: read_model(tmp_path / f"{name}.json")[name] for name in names}
    assert [each.trained_on["classical"] for each in parts.values()] == [3, 3, 3, 3, 1]
    del parts["notes"]  # two steps teach it too little to hear a repeat by
    features = rendition(sets, sets.corpus / "classical/sonata-1.mid", 0).features
    found = segment(features, settings=Settings(style="sonata"), model=Models.holding(parts))
    assert [each.label for each in found.form[:2]] == ["exposition 1", "exposition 2"]


def test_another_rendition_is_out_of_tune(sets, tmp_path, monkeypatch):
    """Each sound font has a tuning of its own, so the same one is heard twice."""
    dance = sets.corpus / "classical/dance-1.mid"
    other = rendition(sets, dance, 2)
    monkeypatch.setattr("msa_host.workflows.train.renditions._MOST_CENTS", 0)
    plain = rendition(replace(sets, audio=tmp_path), dance, 2)
    assert abs(tuning(plain.features.band("pitch")) - tuning(other.features.band("pitch"))) > 0.08


def test_a_variant_lacks_the_repeat(sets):
    once = next(
        variants(rendition(sets, sets.corpus / "classical/sonata-1.mid", 0), iter(()), None)
    )
    assert [each.label for each in once.form] == ["exposition", "development", "recapitulation"]
    assert once.features.duration == pytest.approx(13 * PHRASE, abs=0.1)
