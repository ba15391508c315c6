"""Sonic Visualiser's layers, as its layer files (.svl) and its sessions (.sv) hold them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from msa_core.results.annotation import Document
from msa_host.annotations.levels import LAYERS, joined_levels, level_of
from msa_host.annotations.limits import MOST_ANNOTATIONS
from msa_host.annotations.numbers import number, optional_number
from msa_host.annotations.rows import (
    OUR_RESULT,
    Entry,
    Row,
    Sheet,
    Track,
    part_numbers,
    section_entries,
)
from msa_host.annotations.source import Source
from msa_host.annotations.xml_tree import add, place_of, xml_text

ROOT = "sv"
DOCTYPE = "sonic-visualiser"
USUAL_SAMPLE_RATE = 44100
# Who made a layer, in the order in which layers are preferred.
BY_USER, BY_ANNOTATOR, BY_PROGRAM = range(3)
# Bands coloured by value on the "auto-align" scale. "Equal spaced" gives the last part the colour
# of the first, and "linear" draws a key that hides the first labels. A unit of their own keeps the
# values from being aligned with those of a curve in the same pane.
_UNIT = "part"
COLOURED_BANDS = {
    "plotStyle": 1,
    "verticalScale": 0,
    "colourMap": "Fruit Salad",
    "fillColourMap": "Fruit Salad",
}


def svl_text(document: Document) -> str:
    annotation = document.annotations[0]
    root = Element(ROOT)
    rate = document.sample_rate or USUAL_SAMPLE_RATE
    layer = add_regions(
        add(root, "data"), 1, annotation.annotator, section_entries(annotation), rate
    )
    add(add(root, "display"), "layer", None, **layer)
    return xml_text(root, DOCTYPE)


def add_regions(
    data: Element, first_id: int, name: str, entries: Sequence[Entry], rate: int
) -> dict[str, object]:
    """Add a model and its points, taking three identifiers. Returns the layer's attributes."""
    values = part_numbers(entries, 0)
    spans = [(round(entry.start * rate), round(entry.end * rate)) for entry in entries]
    add(
        data,
        "model",
        id=first_id,
        name=name,
        sampleRate=rate,
        start=min((start for start, _ in spans), default=0),
        end=max((end for _, end in spans), default=0),
        type="sparse",
        dimensions=3,
        resolution=1,
        notifyOnAdd="true",
        dataset=first_id + 1,
        subtype="region",
        valueQuantization=0,
        minimum=0,
        # The colours form a circle, whose ends must not both be used.
        maximum=max(values.values(), default=0) + 1,
        units=_UNIT,
    )
    points = add(data, "dataset", id=first_id + 1, dimensions=3)
    for entry, (start, end) in zip(entries, spans, strict=True):
        value = values[entry.label]
        add(points, "point", frame=start, value=value, duration=end - start, label=entry.label)
    return {
        "id": first_id + 2,
        "type": "regions",
        "name": name or "Sections",
        "presentationName": name or None,
        "model": first_id,
        **COLOURED_BANDS,
    }


@dataclass(frozen=True)
class _Layer:
    """A layer's rows, and the annotation (`owner`) of which they are one `level`."""

    track: Track
    owner: str
    level: str
    origin: int


def read_layers(source: Source, root: Element) -> Sheet:
    """Each layer of regions, of instants or of text is one annotation, in that order."""
    datasets = {dataset.get("id"): dataset for dataset in root.findall("data/dataset")}
    sparse = root.findall("data/model[@type='sparse']")
    source.limit(len(sparse), 2 * MOST_ANNOTATIONS, "layers")
    titles = {layer.get("model"): layer.get("presentationName") for layer in root.iter("layer")}
    kinds = {layer.get("model"): layer.get("name") for layer in root.iter("layer")}
    transforms = {each.get("model"): _transform(each) for each in root.iter("derivation")}
    regions = [model for model in sparse if model.get("subtype") == "region"]
    region_names = {model.get("name") for model in regions}
    instants, texts, pane_titles = [], [], []
    for model in sparse:
        points = list(datasets.get(model.get("dataset"), ()))
        if model.get("subtype") != "text":
            instants += [model] * _marks_instants(model, points)
        elif len(points) == 1 and points[0].get("label") in region_names:
            pane_titles.append(points[0].get("label"))
        else:
            texts.append(model)
    models = regions + instants + texts
    if not models:
        raise source.error("", "there is no layer of regions, of time instants or of text")
    is_all_read = len(models) + len(pane_titles) == len(sparse)
    sheet = Sheet([], unread=[] if is_all_read else ["the other layers"])
    layers = []
    for model in models:
        place, key = place_of(model), model.get("id")
        rate = number(source, place, "sample rate", model.get("sampleRate"))
        if rate <= 0:
            raise source.error(place, f"the sample rate {rate:g} is impossible")
        if model.get("dataset") not in datasets:
            raise source.error(place, "the model's dataset is missing")
        source.limit_rows(len(datasets[model.get("dataset")]))
        rows = [_row(source, point, rate) for point in datasets[model.get("dataset")]]
        name = titles.get(key) or model.get("name") or (len(models) > 1 and kinds.get(key)) or ""
        track = Track(name, rows, by_plugin=key in transforms)
        layers.append(_layer(track, transforms.get(key), model.get("name") in pane_titles))
        sheet.tracks.append(track)
        sheet.sample_rate = rate
    for audio in root.findall("data/model[@mainModel='true']"):
        frames = optional_number(source, place_of(audio), "end", audio.get("end"))
        sheet.duration = frames / rate if frames else None
    return _ranked(sheet, layers)


def _transform(derivation: Element) -> str:
    inner = derivation.find("transform")
    return derivation.get("transform", "") if inner is None else inner.get("id", "")


def _layer(track: Track, transform: str | None, is_our_pane: bool) -> _Layer:
    name = track.annotator
    if transform is not None:
        plugin, _, output = transform.removeprefix("vamp:").rpartition(":")
        if plugin.startswith(OUR_RESULT) and output in LAYERS:
            return _Layer(track, plugin, level_of(output), BY_PROGRAM)
        return _Layer(track, name, "sections", BY_PROGRAM)
    if not is_our_pane:
        return _Layer(track, name, "sections", BY_PROGRAM if OUR_RESULT in name else BY_USER)
    owner, _, content = name.rpartition(" ")
    if content in LAYERS.values():
        level = "sections" if content == "labels" else content
        return _Layer(track, owner, level, BY_PROGRAM if OUR_RESULT in owner else BY_ANNOTATOR)
    is_reference = re.fullmatch(r"reference( \d+)?", name)  # As `msa compare` calls its panes.
    return _Layer(track, name, "sections", BY_ANNOTATOR if is_reference else BY_PROGRAM)


def _ranked(sheet: Sheet, layers: Sequence[_Layer]) -> Sheet:
    """What the user drew comes first, then the annotations that we wrote, then any results."""
    filled = [layer for layer in layers if layer.track.sections] or layers
    for origin in (BY_USER, BY_ANNOTATOR, BY_PROGRAM):
        alike = [layer for layer in filled if layer.origin == origin]
        tracks = joined_levels(((e.owner, e.level, e.track.sections) for e in alike), sheet.unread)
        if origin == BY_ANNOTATOR and tracks and not sheet.ranked:
            sheet.annotators = len(tracks)
        by_plugin = {layer.owner for layer in alike if layer.track.by_plugin}
        sheet.ranked += [replace(each, by_plugin=each.annotator in by_plugin) for each in tracks]
    return sheet


def _marks_instants(model: Element, points: Sequence[Element]) -> bool:
    """Points with values mark sections only if they have labels; otherwise they are a curve."""
    labelled = bool(points) and all(point.get("label") for point in points)
    has_values = model.get("dimensions") == "2" and model.get("subtype") is None
    return model.get("dimensions") == "1" or (has_values and labelled)


def _row(source: Source, point: Element, rate: float) -> Row:
    place = place_of(point)
    frame = number(source, place, "frame", point.get("frame"))
    duration = optional_number(source, place, "duration", point.get("duration"))
    end = None if duration is None else (frame + duration) / rate
    return Row(frame / rate, end, point.get("label") or point.get("value", ""), place)
