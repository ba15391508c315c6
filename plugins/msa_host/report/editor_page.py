"""The page of one result, on which it can be heard, corrected and saved."""

import base64
import hashlib
import json
import re
import shlex
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from html import escape
from itertools import pairwise
from typing import Any

import numpy as np

from msa_core.drawing.axis import TICK_STEPS, clock
from msa_core.drawing.lanes import NAME_COLOURS, PALETTE, TRANSPOSITION_NOTE, Band, lanes
from msa_core.errors import MsaError
from msa_core.results import Beats, Structure
from msa_core.sections import GAPS
from msa_core.threads import side_by_side
from msa_host.exports.marker_lists import relative_name
from msa_host.exports.recording import Subject, one_line
from msa_host.report.page import counted, data_url, page
from msa_host.report.sound import MEDIA_TYPE, listening_copy

_COLUMNS_A_SECOND, _MOST_COLUMNS = 50, 200_000
_LEAST_GAP = 0.01  # seconds
_LONGEST_BEAT = 2  # times its tempo's; what is longer is a beat and then a pause
# The browser keeps a draft for each page and result. Raise this when a draft's shape changes.
_DRAFT_VERSION = 1
_ASSETS = (
    *("editor.css", "editor_edits.js", "editor_files.js", "editor_bars.js"),
    *("editor_view.js", "editor.js", "editor_input.js"),
)

# What each button does, its text, and its key.
_TOOLS = (
    (("play", "Play", "Space"), ("loop", "Loop", "L")),
    (("split", "Split", "S"), ("join", "Join", "J"), ("rename", "Rename", "R")),
    (("undo", "Undo", "Ctrl+Z"), ("redo", "Redo", "Ctrl+Y")),
    (("zoomOut", "Zoom out", "-"), ("zoomIn", "Zoom in", "+"), ("zoomAll", "Fit", "0")),
)
_KEYS = {
    "← →": "Choose the previous or next region",
    "↑ ↓": "Choose the lane above or below",
    "Enter": "Play from the region's start",
    "Space": "Play or pause",
    "L": "Loop the region",
    ", .": "Move the playhead by a beat",
    "Shift+← Shift+→": "Move the region's start by a beat",
    "S": "Split at the playhead",
    "J": "Join the region to the one before",
    "R": "Rename; Shift+Enter renames its repeats too",
    "B": "Snap to beats, to bars or to nothing",
    "T": "Play slower, at the same pitch",
    "Ctrl+Z Ctrl+Y": "Undo, redo",
    "+ - 0": "Zoom in, zoom out, fit",
    "PageUp PageDown": "Show the previous or next piece, or stretch",
    "Esc": "Leave the timeline, so that the keys scroll the page",
    "Ctrl+S": "Save everything",
    "E": "Save only the chosen lane",
}
_SPEEDS = (1, 0.75, 0.5)
# Each command's name in the scripts, its button's action, and what it is for.
_COMMANDS = (
    ("find", "copyFind", "Find where this region returns:"),
    ("cut", "copyCut", "Cut the recording by this lane, once saved:"),
)
_HINT = (
    "Click a region to hear it, drag a boundary to move it, and double-click to rename. "
    "To split, click the waveform first. A number in brackets is a length in bars."
)


@dataclass(frozen=True)
class _Region(Band):
    """A band with all that must be saved again. A gap is where the annotation says nothing."""

    key: str = ""
    kind: str = ""
    is_gap: bool = False


def editor_bytes(subject: Subject) -> bytes:
    audio, structure, beats = subject.audio, subject.structure, subject.beats
    if audio.duration == 0:
        raise MsaError(f"{audio.path} holds no sound, so there is no page to make")
    copy, result = side_by_side(
        lambda: listening_copy(audio.path, audio.duration), lambda: _result(subject)
    )
    data = json.dumps(result, separators=(",", ":")).replace("<", "\\u003c")
    hint = f"{_HINT} {TRANSPOSITION_NOTE * any(structure.transpositions)}"
    sound = data_url(MEDIA_TYPE, copy)
    names = dict.fromkeys([*NAME_COLOURS, *filter(None, structure.names)])
    body = f"""<section class="card editor">
<div class="tools">{_tools()}</div>
<div id="timeline" class="timeline" tabindex="0" role="application" aria-busy="true"
 aria-label="Timeline. The arrow keys choose a region; the other keys are listed below."></div>
<div class="below"><p id="status" role="status"></p><div class="group">
<button data-do="save" title="E"></button>
<button data-do="saveAll" class="main" title="Ctrl+S">Save (.csv)</button></div></div>
<p class="note">{hint}</p><div class="commands">{_commands()}</div></section>
<section class="card"><h2>Keyboard</h2><dl class="keys">{_keys()}</dl></section>
<datalist id="names">{"".join(f'<option value="{escape(name)}">' for name in names)}</datalist>
<script type="application/json" id="result">{data}</script>
<audio preload="auto" src="{sound}"></audio>"""
    facts = [clock(audio.duration)]
    if len(structure.pieces) > 1:
        facts.append(counted(len(structure.pieces), "piece"))
    elif beats.tempo:
        facts.append(f"about {beats.tempo:.0f} beats a minute")
    if structure.kind not in ("", "letters"):
        facts.append(f"form: {structure.kind}")
    subtitle = " · ".join(filter(None, [*facts, subject.annotator]))
    return page(subject.title, subtitle, body, *_ASSETS).encode("utf-8", "replace")


def _result(subject: Subject) -> dict[str, Any]:
    """What the scripts know as `result`."""
    audio, structure, span = subject.audio, subject.structure, subject.whole.end
    shown = lanes(structure, subject.layer) or {"sections": []}
    levels = [_level(field, bands, subject) for field, bands in shown.items()]
    # A lone piece has no lane, but it holds the kind of form.
    is_lone = len(structure.pieces) == 1 and not subject.layer
    unshown = lanes(structure, "pieces") if is_lone else {}
    pieces = structure.pieces if len(structure.pieces) > 1 else [subject.whole]
    columns = max(1, min(round(span * _COLUMNS_A_SECOND), _MOST_COLUMNS))
    wave = np.round(255 * np.array(audio.waveform.envelope(0, span, columns))).astype(np.uint8)
    return {
        "title": subject.title,
        "span": span,
        "duration": audio.duration,
        "levels": levels,
        "unshown": [_level(field, bands, subject) for field, bands in unshown.items()],
        "pieces": [{"start": each.start, "end": each.end} for each in pieces],
        "hasTranspositions": bool(structure.transpositions),
        "digest": hashlib.sha256(json.dumps([_DRAFT_VERSION, levels]).encode()).hexdigest(),
        "shellWords": {
            "recording": _shell_word(relative_name(audio.path, subject.folder)),
            "levelsFile": _shell_word(f"{subject.title}.levels.csv"),
        },
        "singing": [(each.start, each.end) for each in subject.singing],
        "beats": [round(time, 4) for time in subject.beats.times],
        "bars": _bars(subject.beats),
        "wave": [base64.b64encode(row.tobytes()).decode() for row in wave],
        "notMusic": GAPS,
        "nameColours": NAME_COLOURS,
        "palette": PALETTE,
        "tickSteps": TICK_STEPS,
    }


def _level(field: str, bands: Sequence[Band], subject: Subject) -> dict[str, Any]:
    """`field` is the one of `Structure` that the bands show; `layer` is what `--layer` calls it."""
    has_letters = field == "sections" and subject.layer != "sections"
    regions = _contiguous(_regions(field, bands, subject.structure), subject.whole.end)
    records = [asdict(each) for each in regions]
    for record in records:
        record["isGap"] = record.pop("is_gap")
    return {"field": field, "layer": "segmentation" if has_letters else field, "bands": records}


def _regions(field: str, bands: Sequence[Band], structure: Structure) -> list[_Region]:
    known = {
        "sections": {"name": structure.names, "key": structure.keys},
        "pieces": {"kind": structure.kinds},
    }.get(field, {})
    regions = []
    for index, band in enumerate(bands):
        texts = {name: one_line(each[index]) for name, each in known.items() if index < len(each)}
        regions.append(_Region(**{**asdict(band), **texts, "label": one_line(band.label)}))
    return regions


def _contiguous(regions: Sequence[_Region], span: float) -> list[_Region]:
    """The editor needs a level to cover the recording once."""
    covering: list[_Region] = []
    reached = 0.0
    for region in regions:
        if region.duration > 0 and (not covering or region.start > covering[-1].start):
            if region.start - reached > _LEAST_GAP:
                covering.append(_Region(reached, region.start, "", is_gap=True))
            covering.append(region)
            reached = region.end
    if span - reached > _LEAST_GAP or not covering:
        covering.append(_Region(reached, span, "", is_gap=True))
    edges = pairwise([0.0, *(each.start for each in covering[1:]), span])
    return [replace(each, start=a, end=b) for each, (a, b) in zip(covering, edges, strict=True)]


def _bars(beats: Beats) -> list[dict[str, float]]:
    """A bar ends with its last beat, and so does not reach across a pause."""
    bars: list[dict[str, float]] = []
    following = [*beats.times[1:], np.inf]
    for time, after, place, tempo in zip(
        beats.times, following, beats.places, beats.tempi, strict=False
    ):
        end = round(after if after - time < _LONGEST_BEAT * 60 / tempo else time + 60 / tempo, 4)
        if place == 1:
            bars.append({"start": round(time, 4), "end": end})
        elif bars and bars[-1]["end"] == round(time, 4):
            bars[-1]["end"] = end
    return bars


def _shell_word(name: str) -> str:
    """Double quotes, where they will do, work in Windows' shells too."""
    name = f"./{name}" if name.startswith("-") else name
    if re.fullmatch(r"[\w./-]+", name):
        return name
    return shlex.quote(name) if re.search(r'["$`!]|\\\\|\\$', name) else f'"{name}"'


def _commands() -> str:
    return "".join(
        f'<p id="{name}">{purpose} <code></code> <button data-do="{action}">Copy</button></p>'
        for name, action, purpose in _COMMANDS
    )


def _tools() -> str:
    groups = [
        "".join(f'<button data-do="{do}" title="{key}">{text}</button>' for do, text, key in group)
        for group in _TOOLS
    ]
    transport, *others = (f'<div class="group">{each}</div>' for each in groups)
    snap = "".join(f"<option>{each}</option>" for each in ("beats", "bars", "nothing"))
    speeds = "".join(f'<option value="{each}">{100 * each:g} %</option>' for each in _SPEEDS)
    # A browser would else restore the menus after a reload, without what they set.
    return f"""{transport}
<label title="T">Speed <select id="speed" autocomplete="off">{speeds}</select></label>
<span id="clock"></span>{"".join(others)}
<label title="B">Snap to <select id="snap" autocomplete="off">{snap}</select></label>"""


def _keys() -> str:
    caps = (" ".join(f"<kbd>{key}</kbd>" for key in keys.split()) for keys in _KEYS)
    rows = zip(caps, _KEYS.values(), strict=True)
    return "".join(f"<div><dt>{keys}</dt><dd>{text}</dd></div>" for keys, text in rows)
