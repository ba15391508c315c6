"""Writing each format, reading it back, and `msa convert`."""

import csv
import json
from dataclasses import replace

import jams
import mir_eval
import numpy as np
import pytest
import soundfile
from defusedxml.ElementTree import fromstring

from msa_core.errors import MsaError
from msa_core.results.annotation import Annotation, Document
from msa_core.results.structure import Section, Structure, lettered, sections_between
from msa_host.annotations import (
    FORMATS,
    read_document,
    read_structure,
    structure_text,
    write_document,
    write_structure,
)
from msa_host.annotations.levels import only_layer
from msa_host.annotations.tables.level_columns import levels_left_out
from msa_host.cli import main
from msa_vamp import catalogue

SECTIONS = (Section(0, 10.5, "A"), Section(10.5, 30, '<B> & "é", too'), Section(30, 42.25, "A"))
PHRASES = (Section(10.5, 20, "b1"), Section(20, 30, "b2"))
FULL = Annotation(
    Structure(SECTIONS, ("verse", "chorus", "verse"), (0.9, 0.25), PHRASES),
    "first",
    alternatives=((), ("C", "D"), ()),
    phrase_alternatives=((), ("b1",)),
)
SECOND = Annotation(Structure(SECTIONS[:2]), "second")
DOCUMENT = Document((FULL, SECOND), {"title": "Song & dance", "my key": "x"}, 45.0, 48000)

FIRST_ONLY = "all but the first"
DETAILS = ["names", "phrases", "confidences", "alternative labels", FIRST_ONLY, "metadata"]
LOST = {
    "json": [],
    "jams": [],
    "csv": ["metadata", "duration"],
    "segmxml": [FIRST_ONLY],
    "svl": DETAILS,
    **{name: [*DETAILS, "annotator"] for name in ("lab", "audacity", "sv-csv", "annotator-csv")},
}


@pytest.fixture
def source(tmp_path):
    write_document(tmp_path / "source.json", DOCUMENT)
    return tmp_path / "source.json"


def convert(*words):
    return main(["convert", *map(str, words)])


@pytest.mark.parametrize("name", FORMATS)
def test_a_conversion_keeps_what_it_can_and_warns_of_the_rest(source, tmp_path, capsys, name):
    target = tmp_path / f"out{FORMATS[name].suffix}"
    assert convert(source, target, "--format", name) == 0
    warning = capsys.readouterr().err.replace(str(target), "")
    assert {each for each in (*DETAILS, "annotator", "duration") if each in warning} == set(
        LOST[name]
    )
    back = read_document(target)
    assert back.annotations[0].structure.sections == SECTIONS
    assert ("names" in LOST[name]) or back.annotations[0] == FULL
    assert (FIRST_ONLY in LOST[name]) or back.annotations == DOCUMENT.annotations
    assert ("metadata" in LOST[name]) or replace(back, annotations=DOCUMENT.annotations) == DOCUMENT


def test_one_layer_or_annotator_can_be_chosen(source, tmp_path, capsys):
    target = tmp_path / "out.lab"
    for options, expected in (
        (["--layer", "sections"], FULL.structure.named_sections),
        (["--layer", "phrases"], PHRASES),
        (["--annotator", "second"], SECTIONS[:2]),
        (["--annotator", "2"], SECTIONS[:2]),
    ):
        assert convert(source, target, *options) == 0
        assert read_structure(target).sections == expected
    assert convert(source, target, "--annotator", "third") == 1
    assert "only: 1 first, 2 second" in capsys.readouterr().err


def test_refusals_leave_every_file_as_it_was(source, tmp_path, capsys):
    before = source.read_bytes()
    for words, message in (
        ((source, source), "over the input"),
        ((source, tmp_path / "out.doc"), "use one of .lab"),
        ((source, tmp_path / "out.sv"), "--audio"),
        ((tmp_path / "absent.lab", source), "no such file"),
    ):
        assert convert(*words) == 1
        assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [source]
    assert source.read_bytes() == before


def test_the_recording_gives_the_rate_and_the_last_end(tmp_path, capsys):
    audio, events = tmp_path / "song.wav", tmp_path / "events.txt"
    soundfile.write(audio, np.zeros(24000), 8000)
    events.write_text("0 A\n1 B\n")
    for target in (tmp_path / "out.svl", tmp_path / "out.sv"):
        assert convert(events, target, "--audio", audio) == 0
        assert read_document(target).sample_rate == 8000
        assert read_structure(target).sections == (Section(0, 1, "A"), Section(1, 3, "B"))
    assert capsys.readouterr().err == ""
    convert(events, tmp_path / "out.svl", "--duration", 3)
    assert "44100 Hz" in capsys.readouterr().err


def test_other_libraries_read_our_lab_and_jams(tmp_path):
    write_document(tmp_path / "out.lab", DOCUMENT)
    write_document(tmp_path / "out.jams", DOCUMENT)
    theirs = jams.load(str(tmp_path / "out.jams"), validate=True, strict=True)
    assert theirs.file_metadata.title == "Song & dance"
    for intervals, labels in (
        mir_eval.io.load_labeled_intervals(str(tmp_path / "out.lab")),
        theirs.annotations[0].to_interval_values(),
    ):
        assert tuple(map(Section, *intervals.T, labels)) == SECTIONS


def test_jams_holds_our_levels_as_one_hierarchy_too(tmp_path):
    levels = {
        "pieces": (Section(0, 30, "one"), Section(30, 42.25, "two")),
        "form": (Section(0, 30, "verse 1"), Section(30, 42.25, "verse 2")),
        "sections": SECTIONS,
        "phrases": (SECTIONS[0], *PHRASES, SECTIONS[2]),
    }
    path = tmp_path / "out.jams"
    write_structure(path, Structure(**levels))
    assert read_document(path).unread == ()
    theirs = jams.load(str(path), validate=True, strict=True)
    (hierarchy,) = theirs.search(namespace="multi_segment")
    intervals, labels = jams.eval.hierarchy_flatten(hierarchy)
    assert labels == [[each.label for each in level] for level in levels.values()]
    assert [len(each) for each in intervals] == [2, 2, 3, 4]
    theirs.annotations = jams.AnnotationArray([hierarchy])
    theirs.save(str(path))
    assert read_structure(path) == Structure(**levels)


@pytest.mark.parametrize(
    ("cells", "labels"),
    [
        (['"Heroes"', "Low"], ['"Heroes"', "Low"]),
        (['"Heroes"', '"Low"'], ["Heroes", "Low"]),
        (['"""Heroes"""', "Low"], ['"Heroes"', "Low"]),
        (['"Hello, Dolly"', "Low"], ["Hello, Dolly", "Low"]),
    ],
)
def test_quotation_marks_between_tabs_stay_unless_a_program_added_them(tmp_path, cells, labels):
    (tmp_path / "in.lab").write_text("0\t5\t{}\n5\t9\t{}\n".format(*cells))
    assert [each.label for each in read_structure(tmp_path / "in.lab").sections] == labels


def test_the_levels_of_foreign_jams_are_joined_by_annotator(tmp_path, capsys):
    file = jams.JAMS(file_metadata={"duration": 20.0})
    for who, namespace, values in (
        ("x", "segment_salami_function", ["verse", "chorus"]),
        ("y", "multi_segment", [{"label": "Z", "level": 0}]),
        ("x", "segment_salami_upper", ["A", "B"]),
        ("x", "segment_salami_lower", ["a", "a", "b", "c"]),
        ("x", "beat", [1, 2]),
    ):
        annotation = jams.Annotation(namespace, annotation_metadata={"annotator": {"name": who}})
        for index, value in enumerate(values):
            annotation.append(time=index * 20 / len(values), duration=20 / len(values), value=value)
        file.annotations.append(annotation)
    file.save(str(tmp_path / "in.jams"))
    assert convert(tmp_path / "in.jams", tmp_path / "out.json") == 0
    assert "'beat' annotation" in capsys.readouterr().err
    x, y = (each.structure for each in read_document(tmp_path / "out.json").annotations)
    assert x.sections == (Section(0, 10, "A"), Section(10, 20, "B"))
    assert (x.names, len(x.phrases)) == (("verse", "chorus"), 4)
    assert y.sections == (Section(0, 20, "Z"),)


@pytest.mark.parametrize("name", ["csv", "sv-csv", "annotator-csv"])
def test_no_label_becomes_a_formula(tmp_path, name):
    labels = ["=1+1", "+A1", "-x", "@SUM(A1)", "'=quoted", "a;=2", "'plain"]
    structure = Structure(tuple(Section(i, i + 1.0, label) for i, label in enumerate(labels)))
    write_structure(tmp_path / "out.csv", structure, format=name)
    text = (tmp_path / "out.csv").read_text()
    assert not any(cell[0] in "=+-@" for row in csv.reader(text.splitlines()) for cell in row)
    assert '"a;=2"' in text
    assert read_structure(tmp_path / "out.csv") == structure


def test_a_result_as_csv_has_one_row_a_section(tmp_path):
    write_structure(tmp_path / "out.csv", FULL.structure, annotator="us")
    header, *rows = (tmp_path / "out.csv").read_text().splitlines()
    assert (header, len(rows)) == ("start,end,label,name,confidence", len(SECTIONS))


ALBUM = Structure(
    sections_between([5, 10, 20, 30], "ABCDE", 40),
    form=sections_between([10, 20, 30], ["=verse 1", "chorus", "chorus", "outro"], 40),
    pieces=sections_between([20], ["One", "Two"], 40),
)


def test_a_result_as_csv_has_its_form_and_pieces_in_columns(tmp_path):
    file = tmp_path / "out.csv"
    write_structure(file, ALBUM)
    header, *rows = file.read_text().splitlines()
    assert (header, len(rows)) == ("start,end,label,form,piece", 5)
    assert read_structure(file) == ALBUM
    file.write_text("Form;Start;End;Label\n;5;9;B\nverse;0;5;A\nchorus;9;20;C\n")
    assert read_structure(file).form == sections_between([9], ["verse", "chorus"], 20)
    file.write_text("start,end,form\n0,5,A\n5,9,A\n")
    assert read_structure(file) == Structure(sections_between([5], "AA", 9))


def test_a_form_that_a_column_would_spoil_is_left_out_whole(tmp_path):
    structure = replace(ALBUM, pieces=())
    write_structure(tmp_path / "out.csv", structure)
    assert read_structure(tmp_path / "out.csv") == replace(structure, form=())
    assert levels_left_out(structure) == ["form"]


@pytest.mark.parametrize("layer", ["form", "keys", "phrases", "pieces"])
def test_a_file_has_the_colours_of_the_plugin(layer):
    times = [10, 20, 30]
    structure = Structure(
        sections_between(times, "ABAB", 40),
        phrases=sections_between(times, ["A1", "B1", "A2", "B2"], 40),
        form=sections_between(times, ["exposition 1", "exposition 2", "verse 1", "verse 2"], 40),
        pieces=sections_between([20], ["piece 1", "piece 2"], 40),
        transpositions=(0, 0, -3, 5),
        keys=("Ab major", "F minor", "F minor", "Ab major"),
    )
    output = next(e for e in catalogue.find("segmenter").outputs if e.identifier == layer)
    wanted = lettered(mark.value for mark in output.pick(structure))
    shown = only_layer(Annotation(structure), layer).structure
    points = fromstring(structure_text(shown, "svl")).iter("point")
    assert lettered(point.get("value") for point in points) == wanted
    for name, column in (("sv-csv", 1), ("annotator-csv", 2)):
        rows = csv.reader(structure_text(shown, name).splitlines())
        assert lettered(row[column] for row in rows) == wanted


ENTITY = """<?xml version="1.0"?>
<!DOCTYPE segmentation [<!ENTITY e {}>]>
<segmentation><metadata><title>&e;</title></metadata></segmentation>"""
NESTED = '<segment start="0" end="1">\n' * 3 + "</segment>" * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ENTITY.format('"text"'), "line 2: XML entities are not expanded"),
        (ENTITY.format('SYSTEM "other.txt"'), "line 2: XML entities are not expanded"),
        ('<segmentation>\n<segment start="0"/></segmentation>', "line 2: the end is missing"),
        ("<segmentation>\n\n<segment></segmentation>", "line 3: not valid XML"),
        (f"<segmentation>{NESTED}</segmentation>", "line 3: SegmXML has two levels"),
        ('<segmentation version="2"/>', "version '2' is unknown"),
        ("<html/>", "neither SegmXML"),
        ("<sv><data/></sv>", "no layer of regions"),
        ('{\n"sections": [,]}', "line 2: not valid JSON"),
        ('{"sections": [{"start": 2, "end": "x"}]}', r"sections\[0\]: the end 'x'"),
        ('{"title": "x"}', 'no list of "sections"'),
        (json.dumps({"format": "msa-vamp-annotation", "version": 2}), "needs a newer msa-vamp"),
        ('{"file_metadata": {}, "annotations": []}', "no segment annotation"),
        pytest.param("[" * 200_000, "nested too deeply", id="deep"),
    ],
)
def test_broken_xml_and_json_are_named(tmp_path, text, message):
    (tmp_path / "in").write_text(text)
    with pytest.raises(MsaError, match=message):
        read_document(tmp_path / "in")


def test_xml_is_read_in_its_declared_encoding(tmp_path):
    text = '<?xml version="1.0" encoding="windows-1251"?><segmentation>{}</segmentation>'
    segment = '<segment start="0" end="0:05" label="припев"/>'
    (tmp_path / "in.xml").write_bytes(text.format(segment).encode("cp1251"))
    assert read_structure(tmp_path / "in.xml").sections == (Section(0, 5, "припев"),)


FORM = (Section(0, 30, "verse 1"), Section(30, 42.25, "verse 2"))
PIECES = (Section(0, 30, "piece 1"), Section(30, 42.25, "piece 2"))
LEVELLED = replace(FULL.structure, form=FORM, pieces=PIECES, transpositions=(0, 0, -2))


@pytest.mark.parametrize("name", FORMATS)
def test_form_pieces_and_transpositions_are_kept_or_missed(tmp_path, capsys, name):
    source, target = tmp_path / "in.json", tmp_path / f"out{FORMATS[name].suffix}"
    write_structure(source, LEVELLED)
    assert convert(source, target, "--format", name) == 0
    is_whole = name in ("json", "jams", "csv", "segmxml")
    assert (read_structure(target) == LEVELLED) == is_whole
    assert ("the form; the pieces; the transpositions" in capsys.readouterr().err) != is_whole
    for layer, expected in {"form": FORM, "pieces": PIECES}.items():
        assert convert(source, target, "--format", name, "--layer", layer) == 0
        assert read_structure(target) == Structure(expected)


KEYED = replace(LEVELLED, keys=("F# minor", "", "E minor"), kinds=("sonata",) * len(PIECES))


@pytest.mark.parametrize("name", ["csv", "jams", "json", "segmxml"])
def test_keys_and_kinds_come_back(tmp_path, name):
    path = tmp_path / f"form{FORMATS[name].suffix}"
    write_document(path, Document((Annotation(KEYED),)), format=name)
    assert read_document(path).annotations[0].structure == KEYED


def test_the_layer_of_keys_shows_transpositions():
    assert [each.label for each in KEYED.keyed_sections] == ["F# minor", "", "E minor (-2)"]
