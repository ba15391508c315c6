"""Our layer files and sessions open in the real Sonic Visualiser, and we read what it writes."""

import numpy as np
import pytest
import soundfile
from PIL import Image, ImageGrab

from host_tests.support.sonic_visualiser import band_colours, sonic_visualiser
from msa_core.errors import MsaWarning
from msa_core.results.structure import Structure, lettered, sections_between
from msa_host.annotations import read_document, read_reference, read_structure, write_structure
from msa_host.annotations.session import write_session

RATE, DURATION = 48000, 30.0
LANES = {
    "reference": Structure(
        sections_between([8, 20.5], ["verse", '<é> & "b", c', "verse"], DURATION)
    ),
    "a segmenter": Structure(sections_between([5.25, 10, 25], "ABCB", DURATION)),
}


def assert_shows(layer, structure):
    assert layer.find("display/layer").get("type") == "regions"
    assert layer.find("display/layer").get("plotStyle") == "1"
    assert layer.find("data/model").get("sampleRate") == str(RATE)
    points = layer.findall("data/dataset/point")
    assert [(int(p.get("frame")), int(p.get("duration")), p.get("label")) for p in points] == [
        (each.start * RATE, each.duration * RATE, each.label) for each in structure.sections
    ]
    colours = {(point.get("label"), point.get("value")) for point in points}
    assert len(colours) == len(dict(colours)) == len(set(dict(colours).values()))


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    """One run of the program: the folder, and the layers that it showed."""
    folder = tmp_path_factory.mktemp("files")
    audio = folder / "song & dance.wav"
    soundfile.write(audio, np.random.default_rng(0).uniform(-0.3, 0.3, int(RATE * DURATION)), RATE)
    write_session(folder / "ours.sv", audio, RATE, DURATION, LANES)
    write_structure(folder / "ours.svl", LANES["reference"], sample_rate=RATE)
    layers = {}
    with sonic_visualiser(folder) as program:
        program.send(f'/open "{folder / "ours.sv"}"')
        for pane, name in enumerate(LANES, start=2):
            program.send(f"/setcurrent {pane} 3")
            layers[name] = program.export_layer()
            program.export_image().save(folder / f"{name}.png")
        program.send(f'/save "{folder / "theirs.sv"}"', "/setcurrent 1")
        program.send(f'/openadditional "{folder / "ours.svl"}"', "/setcurrent 1 3")
        layers["layer file"] = program.export_layer()
        program.send(
            *(f'/exportlayer "{folder / f"theirs.{kind}"}"' for kind in ("csv", "txt", "svl"))
        )
    return folder, layers


@pytest.mark.parametrize("name", LANES)
def test_a_session_has_one_pane_of_coloured_bands_a_lane(opened, name):
    assert_shows(opened[1][name], LANES[name])


@pytest.mark.parametrize("name", LANES)
def test_parts_are_drawn_in_colours_of_their_own(opened, name):
    sections = LANES[name].sections
    picture = Image.open(opened[0] / f"{name}.png")
    colours = band_colours(picture, [(each.start, each.end) for each in sections])
    assert lettered(colours) == lettered(each.label for each in sections)


def test_no_scale_covers_the_start_of_the_first_band(opened, tmp_path):
    """An exported picture leaves the scale out, so this looks at the screen."""
    with sonic_visualiser(tmp_path, size=(1000, 800)) as program:
        audio, layer = opened[0] / "song & dance.wav", opened[0] / "ours.svl"
        program.send(f'/open "{audio}"', "/setcurrent 1", f'/openadditional "{layer}"', "/zoom fit")

        def is_tinted(x):
            column = np.array(ImageGrab.grab(xdisplay=program.display), int)[130:180, x]
            return (np.ptp(column, axis=1) > 50).all() and len(np.unique(column, axis=0)) < 5

        program.wait(lambda: is_tinted(150), "the bands")
        assert all(map(is_tinted, (20, 30, 40, 50)))


def test_a_layer_file_opens_as_coloured_bands(opened):
    assert_shows(opened[1]["layer file"], LANES["reference"])


@pytest.mark.parametrize("kind", ["csv", "txt", "svl"])
def test_its_exports_are_read(opened, kind):
    assert read_structure(opened[0] / f"theirs.{kind}") == LANES["reference"]


def test_its_session_is_read(opened):
    document = read_document(opened[0] / "theirs.sv")
    assert {each.annotator: each.structure for each in document.annotations} == LANES
    assert (document.duration, document.sample_rate) == (DURATION, RATE)


TAPS = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE sonic-visualiser>
<sv><data><model id="1" name="" sampleRate="{rate}" type="sparse" dimensions="1" resolution="1"
dataset="2"/><dataset id="2" dimensions="1"><point frame="0" label="1.1"/>
<point frame="{tap}" label="1.2"/></dataset></data>
<display><layer id="3" type="timeinstants" name="Time Instants" model="1"/></display></sv>
"""


def test_taps_and_our_layers_are_told_apart(vamp_folder, song_file, tmp_path):
    audio = soundfile.info(song_file)
    (tmp_path / "taps.svl").write_text(TAPS.format(rate=audio.samplerate, tap=9 * audio.samplerate))
    with sonic_visualiser(tmp_path, vamp_path=vamp_folder, size=(700, 500)) as program:
        program.send(f'/open "{song_file}"')
        for output in ("segmentation", "sections", "boundaries"):
            program.transform(f"msa-vamp:segmenter:{output}")
            program.send(f'/exportlayer "{tmp_path / f"{output}.csv"}"')
        program.send(f'/openadditional "{tmp_path / "taps.svl"}"', f'/save "{tmp_path / "all.sv"}"')

    with pytest.warns(MsaWarning, match="using the layer"):
        (taps,) = read_reference(tmp_path / "all.sv").annotations
    assert [(each.start, each.label) for each in taps.structure.sections] == [
        (0, "1.1"),
        (9, "1.2"),
    ]
    regions = read_structure(tmp_path / "segmentation.csv").sections
    for structure in (
        read_structure(tmp_path / "boundaries.csv", duration=audio.duration),
        read_reference(tmp_path / "all.sv", layer="1").annotations[0].structure,
    ):
        assert [each.label for each in structure.sections] == [each.label for each in regions]
        starts = [each.start for each in structure.sections]
        assert starts == pytest.approx([each.start for each in regions], abs=1e-3)
