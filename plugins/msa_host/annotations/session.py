"""Write a Sonic Visualiser session: the recording, and one pane for each structure."""

import bz2
import math
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from xml.etree.ElementTree import Element

from msa_core.results.annotation import Annotation
from msa_core.results.structure import Structure
from msa_host.annotations.rows import section_entries
from msa_host.annotations.svl import DOCTYPE, ROOT, add_regions
from msa_host.annotations.xml_tree import add, xml_text
from msa_host.files import PathLike, write_bytes

SESSION = "sv"
AUDIO_ID, RULER_ID, WAVEFORM_ID, FIRST_LANE_ID = 1, 2, 3, 4
IDS_A_LAYER = 3
WINDOW = {"width": 1280, "height": 800}
PIXELS_FOR_THE_PIECE = 800


def is_session(path: PathLike, format: str | None = None) -> bool:
    """Whether `format`, or else the path's extension, asks for a session."""
    return (format or Path(path).suffix).lower().lstrip(".") == SESSION


def write_session(
    path: PathLike,
    audio: PathLike,
    sample_rate: int,
    duration: float,
    lanes: Mapping[str, Structure],
    inputs: Iterable[PathLike] = (),
) -> None:
    write_bytes(path, session_bytes(audio, sample_rate, duration, lanes), inputs=[audio, *inputs])


def session_bytes(
    audio: PathLike, sample_rate: int, duration: float, lanes: Mapping[str, Structure]
) -> bytes:
    """The session refers to `audio` by its absolute path, and opens on the whole piece."""
    root, frames, file = Element(ROOT), round(duration * sample_rate), Path(audio).absolute()
    data, display = add(root, "data"), add(root, "display")
    add(
        data,
        "model",
        id=AUDIO_ID,
        name=file.name,
        sampleRate=sample_rate,
        start=0,
        end=frames,
        type="wavefile",
        file=file,
        mainModel="true",
    )
    ruler = {"id": RULER_ID, "type": "timeruler", "name": "Ruler", "model": AUDIO_ID}
    waveform = {"id": WAVEFORM_ID, "type": "waveform", "name": "Waveform", "model": AUDIO_ID}
    panes = [[waveform]]
    for index, (name, structure) in enumerate(lanes.items()):
        entries = section_entries(Annotation(structure))
        first_id = FIRST_LANE_ID + 2 * IDS_A_LAYER * index
        title = _add_title(data, first_id, name, int(sample_rate))
        regions = add_regions(data, first_id + IDS_A_LAYER, name, entries, int(sample_rate))
        panes.append([title, regions])
    add(data, "layer", None, **ruler)
    add(
        data,
        "layer",
        None,
        **waveform,
        colourName="Black",
        channel=-1,
        channelMode=1,
        gain=1,
        showMeans=1,
    )
    for layer in chain(*panes[1:]):
        add(data, "layer", None, **layer)

    add(display, "window", None, **WINDOW)
    for layers in panes:
        pane = add(
            display,
            "view",
            type="pane",
            centre=frames // 2,
            zoom=max(1, math.ceil(frames / PIXELS_FOR_THE_PIECE)),
            followPan=1,
            followZoom=1,
            tracking="page",
            centreLineVisible=0,
        )
        for shown in (ruler, *layers):
            add(pane, "layer", None, **shown, visible="true")
    add(root, "selections")
    return bz2.compress(xml_text(root, DOCTYPE).encode())


def _add_title(data: Element, first_id: int, name: str, rate: int) -> dict[str, object]:
    """Sonic Visualiser does not show whose pane is whose, so each gets its name as a text."""
    kind = {"type": "sparse", "subtype": "text", "dimensions": 2, "resolution": 1}
    add(data, "model", None, id=first_id, sampleRate=rate, dataset=first_id + 1, **kind)
    texts = add(data, "dataset", id=first_id + 1, dimensions=2)
    add(texts, "point", frame=rate // 2, height=0.4, label=name)
    return {
        "id": first_id + 2,
        "type": "text",
        "name": "Title",
        "model": first_id,
        "colourName": "Black",
    }
