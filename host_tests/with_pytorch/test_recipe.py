"""One command makes every part and its fold models, the same each time, and can be resumed."""

import shutil
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile

from host_tests.support import speech
from msa_core.errors import MsaError
from msa_core.models import model_text, read_model
from msa_core.synthetic import song
from msa_core.training.examples import FOLD_FILES, model_without
from msa_core.training.recipe import SHIPPED_RECIPE, read_recipe
from msa_host import api
from msa_host.workflows.train import rebuilding
from msa_host.workflows.train.__main__ import main
from msa_host.workflows.train.sets import Sets

pytestmark = pytest.mark.filterwarnings("ignore::msa_core.errors.MsaWarning")

RATE = 11025
NAMES = {"A": "verse", "B": "chorus", "C": "bridge"}
# By their works these lie in both of two folds, and by their own names some lie in the other.
SONGS = {"one-a": "ABABC", "one-x": "ABCAB", "two-a": "BABCB", "two-x": "CABAB"}
RECIPE = """
version = 1
seed = 3
folds = 2
sets.rwc-mixed = {licence = "made up", group = "work"}
sets.material = {licence = "made up too"}
steps = [
    {part = "beats", sets = ["rwc-mixed"], shares = [1], batches = 2, needs = ["beats"]},
    {part = "voice", sets = ["material"], material = "material", batches = 2, song_batches = 0, takes = 1},
    {part = "pieces", sets = ["rwc-mixed"], recordings = 8, synthetic_songs = 2, has_folds = false},
    {part = "fitness", sets = ["rwc-mixed"]},
    {part = "names", sets = ["rwc-mixed"]},
    {part = "segmenter", sets = ["rwc-mixed"], needs = ["beats", "voice"]},
    {part = "thumbnail", sets = ["rwc-mixed"], needs = ["segmenter"]},
]
"""  # noqa: E501


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("corpus")
    for each in ("rwc-mixed", "material/speech", "material/instrumental"):
        (folder / each).mkdir(parents=True)
    for seed, (name, form) in enumerate(SONGS.items()):
        stem, (samples, truth) = folder / "rwc-mixed" / name, song(form, rate=RATE, seed=seed)
        soundfile.write(f"{stem}.wav", samples, RATE)
        rows = (f"{each.start}\t{each.end}\t{NAMES[each.label]}\n" for each in truth.sections)
        Path(f"{stem}.lab").write_text("".join(rows))
        Path(f"{stem}.beats.csv").write_text("".join(f"{n / 2},{n % 4 + 1}\n" for n in range(160)))
        shutil.copy(f"{stem}.wav", folder / "material/instrumental")
    soundfile.write(folder / "material/speech/one.wav", speech.spoken(RATE) / 20, RATE)
    return folder


def rebuild(corpus, folder, *options, recipe=RECIPE):
    (folder / "recipe.toml").write_text(recipe)
    words = [corpus, "-o", folder / "made", "--recipe", folder / "recipe.toml", "--jobs", 1]
    return main([*map(str, words), *options])


@pytest.fixture(scope="module")
def made(corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    assert rebuild(corpus, folder) == 0
    return folder / "made"


def trained(capsys):
    lines = capsys.readouterr().out.splitlines()
    return [line.removesuffix(": training") for line in lines if line.endswith("training")]


def test_every_part_says_how_it_was_made_and_runs(corpus, made):
    assert {path.stem for path in made.glob("*.json")} >= {"beats", "segmenter", "thumbnail"}
    part = read_model(made / "pieces.json")["pieces"]
    assert part.recipe == {"seed": 3, "sets": ["rwc-mixed"], "recordings": 8, "synthetic_songs": 2}
    assert part.licences == {"rwc-mixed": "made up"}
    fold = model_without("one-a", made / "folds")
    assert read_model(fold).keys() == {path.stem for path in made.glob("*.json")}
    assert api.analyse("thumbnail", corpus / "rwc-mixed/one-a.wav", model=fold).excerpt


def test_a_fold_model_leaves_out_every_performance_of_a_work(made):
    folds = {name: model_without(name, made / "folds") for name in SONGS}
    assert folds["one-a"] == folds["one-x"] != folds["two-a"] == folds["two-x"]
    parts = read_model(folds["one-a"])
    for name in ("beats", "fitness", "names", "segmenter", "thumbnail"):
        assert parts[name].trained_on == {"rwc-mixed": 2}


def test_a_step_without_folds_gives_every_fold_the_whole_part(made):
    whole = model_text(read_model(made / "pieces.json"))
    for fold in (made / "folds").glob(FOLD_FILES):
        assert model_text({"pieces": read_model(fold)["pieces"]}) == whole
    assert len(list(made.glob("work/pieces-*/*.json"))) == 1


def test_a_run_that_was_stopped_goes_on_to_the_same_bytes(corpus, made, tmp_path, capsys):
    again = shutil.copytree(made, tmp_path / "made")
    for pattern in ("work/beats-*/fold-2*", "work/segmenter-*/fold-1*", "*.json", "folds/*"):
        for path in again.glob(pattern):
            path.unlink()
    assert rebuild(corpus, tmp_path) == 0
    assert trained(capsys) == ["beats, fold-2-of-2", "segmenter, fold-1-of-2"]
    for path in made.rglob("*.json"):
        assert (again / path.relative_to(made)).read_bytes() == path.read_bytes(), path


def test_a_changed_step_is_done_again_with_those_that_need_it(corpus, made, tmp_path, capsys):
    shutil.copytree(made, tmp_path / "made")
    recipe = RECIPE.replace("takes = 1", "takes = 2")
    parts = ["--parts", "voice", "names", "segmenter", "--no-folds"]
    assert rebuild(corpus, tmp_path, *parts, recipe=recipe) == 0
    assert trained(capsys) == ["voice, whole", "segmenter, whole"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 1", "version = 2", "reads version 1"),
        ("seed = 3", "", "lacks 'seed'"),
        ("folds = 2", "folds = 1", "the folds must be"),
        ("recordings =", "albums =", "step 'pieces' cannot be followed"),
        ('part = "thumbnail"', 'part = "colour"', "no part 'colour'"),
        ('needs = ["beats"]', 'needs = ["voice"]', "needs 'voice', which must come before"),
        ('sets = ["material"]', 'sets = ["other"]', "set 'other' of 'voice' is not described"),
        ('licence = "made up too"', 'licence = "", package = "no-such"', "needs Debian's no-such"),
        ("steps = [", "steps = ", "cannot be followed"),
    ],
)
def test_a_slip_is_named_before_any_work(old, new, cause, corpus, tmp_path):
    with pytest.raises(MsaError, match=cause):
        rebuild(corpus, tmp_path, recipe=RECIPE.replace(old, new))
    assert not (tmp_path / "made").exists()


def test_the_shipped_recipe_makes_every_shipped_part_as_it_says_it_was_made(monkeypatch):
    recipe = read_recipe(SHIPPED_RECIPE)
    shipped = {path.stem: read_model(path) for path in SHIPPED_RECIPE.parent.glob("*.json")}
    last = {step.part: step for step in recipe.steps}
    assert last.keys() == shipped.keys()
    monkeypatch.setattr(Sets, "check", lambda *_: None)
    for step in recipe.steps:
        rebuilding._check(step, Sets({}, Path(), Path()))
    for name, step in last.items():
        assert shipped[name][name].licences.keys() >= set(step.sets), name


def test_midi_is_rendered_to_the_length_of_its_labels_with_its_melody_as_singing(tmp_path):
    (tmp_path / "rwc-pop").mkdir()
    on, off = (mido.Message(kind, note=69, time=960) for kind in ("note_on", "note_off"))
    track = mido.MidiTrack([mido.MetaMessage("track_name", name="MELODY"), on, off])
    mido.MidiFile(tracks=[track]).save(tmp_path / "rwc-pop/tune.mid")
    (tmp_path / "rwc-pop/tune.lab").write_text("0\t4\tA\n4\t9\tB\n")
    sets = Sets(read_recipe(SHIPPED_RECIPE).sets, tmp_path, tmp_path.with_name("rendered"))
    (example,) = sets.examples(["rwc-pop"])
    assert (example.load().duration, example.sung) == (9, ((1, 2),))
    samples, rate = soundfile.read(sets.audio / "rwc-pop/tune.wav")
    assert np.argmax(abs(samples) > 0.1) / rate == pytest.approx(1, abs=0.05)
