"""The levels of a structure as lanes of coloured bands: what every picture of it shows."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from colorsys import hls_to_rgb
from dataclasses import dataclass, replace
from itertools import count, groupby
from operator import itemgetter
from typing import Protocol

from msa_core.sections import APPLAUSE, GAPS, SILENCE, SPEECH, Section

# Light enough for dark text, and far apart at the start of the list.
PALETTE = (
    *("#8fbcec", "#f7b267", "#8fd3a8", "#f29ca3", "#c3aef0", "#f0dd74"),
    *("#7fd6dc", "#d4b08f", "#efaee0", "#c2d97e", "#a9b4d6", "#ffd0bd"),
)
GREY = "#e3e6ea"
GAP_COLOURS = {SILENCE: GREY, SPEECH: "#d3cfc7", APPLAUSE: "#bcc4c9"}
PIECE_COLOURS = ("#c9d2de", "#dbe1e9")
# A name has its colour in every song.
NAME_COLOURS = {
    "verse": PALETTE[0],
    "chorus": PALETTE[1],
    "intro": PALETTE[2],
    "bridge": PALETTE[3],
    "instrumental": PALETTE[4],
    "pre-chorus": PALETTE[5],
    "outro": PALETTE[6],
}
THEME_COLOURS = {
    "first theme": PALETTE[0],
    "transition": PALETTE[5],
    "second theme": PALETTE[3],
    "closing": PALETTE[6],
}
PHRASE_STRENGTH = 0.55
TRANSPOSITION_NOTE = "A signed number is the semitones from the part's first appearance."
_GOLDEN_ANGLE = 137.5


class Levels(Protocol):
    """What is drawn of a `Structure`, which draws itself in a notebook and so imports this."""

    @property
    def sections(self) -> Sequence[Section]: ...
    @property
    def names(self) -> Sequence[str]: ...
    @property
    def transpositions(self) -> Sequence[int]: ...
    @property
    def phrases(self) -> Sequence[Section]: ...
    @property
    def form(self) -> Sequence[Section]: ...
    @property
    def pieces(self) -> Sequence[Section]: ...
    @property
    def keys(self) -> Sequence[str]: ...


@dataclass(frozen=True)
class Band(Section):
    """A section as it is drawn. `name` is empty where it would only repeat the label."""

    colour: str = GREY
    name: str = ""
    semitones: int = 0

    @property
    def shift(self) -> str:
        return shift_text(self.semitones)


Lanes = dict[str, list[Band]]


def lanes(structure: Levels, layer: str | None = None) -> Lanes:
    """The levels that are not empty, coarsest first; or just the plugin's output `layer`.

    A section's letter takes the colour of the region of the form that it overlaps most, and a
    phrase a tint of its section's. Every piece begins the palette anew.
    """
    sections = section_bands(structure)
    if layer == "sections":
        sections = [replace(each, label=each.name or each.label, name="") for each in sections]
    form = [Band(each.start, each.end, each.label) for each in structure.form]
    pieces = structure.pieces if len(structure.pieces) > 1 or layer == "pieces" else ()
    form_colours: dict[str, str] = {}
    colours: dict[str, str] = {}
    for large, small in zip(by_piece(form, pieces), by_piece(sections, pieces), strict=True):
        _allot(form_colours, (family(each.label) for each in large))
        model = [replace(each, colour=form_colours[family(each.label)]) for each in large]
        _inherit(colours, small, model)
        _allot(colours, (each.label for each in small), (each.colour for each in model))
    sections = [replace(each, colour=colours[each.label]) for each in sections]
    found = {
        "pieces": [
            Band(each.start, each.end, each.label, PIECE_COLOURS[index % 2])
            for index, each in enumerate(pieces)
        ],
        "form": [replace(each, colour=form_colours[family(each.label)]) for each in form],
        "sections": sections,
        "phrases": _phrase_bands(structure.phrases, sections),
    }
    if sections and _spans(sections) == _spans(pieces) and not (form or layer):
        del found["pieces"]  # A CUE sheet's tracks are its sections too.
    wanted = "sections" if layer == "segmentation" else layer
    return {title: bands for title, bands in found.items() if bands and wanted in (None, title)}


def figure_lanes(structure: Levels, layer: str | None = None) -> Lanes:
    """`lanes` for print, with the keys. A sonata form has its themes by name, and no phrases."""
    keys = key_bands(structure)
    if layer == "keys":
        return {"keys": keys}
    shown = lanes(structure, layer)
    if layer is None and any(name in THEME_COLOURS for name in structure.names):
        themes = _theme_bands(shown["sections"], structure.names, shown.get("form", ()))
        shown = {title: shown[title] for title in ("pieces", "form") if title in shown}
        shown["themes"] = themes
    return shown | {"keys": keys} if keys and layer is None else shown


def _theme_bands(
    sections: Sequence[Band], names: Sequence[str], form: Sequence[Band]
) -> list[Band]:
    """The sections of one theme are one band."""
    starts = [each.start for each in form]
    parts = [bisect_right(starts, (each.start + each.end) / 2) - 1 for each in sections]
    labels = [each.label for each in by_name(sections, names)]
    bands = []
    for (label, part), run in groupby(zip(labels, parts, sections, strict=True), itemgetter(0, 1)):
        members = [section for _, _, section in run]
        main = max(members, key=lambda each: each.duration)
        colour = THEME_COLOURS.get(label) or (_tint(form[part].colour) if form else main.colour)
        bands.append(Band(members[0].start, members[-1].end, label, colour, "", main.semitones))
    return bands


def by_name(sections: Sequence[Section], names: Sequence[str]) -> tuple[Section, ...]:
    """The sections as people speak of them. What has no name keeps its letter."""
    return tuple(
        Section(each.start, each.end, each.label if name in ("", "other") else name)
        for each, name in zip(sections, names or [""] * len(sections), strict=True)
    )


def key_bands(structure: Levels) -> list[Band]:
    """Neighbours in one key are one band. Each key has a tint of its own."""
    bands = []
    for key, run in groupby(zip(structure.keys, structure.sections, strict=False), itemgetter(0)):
        sections = [section for _, section in run]
        bands += [Band(sections[0].start, sections[-1].end, key)] * bool(key)
    order = list(dict.fromkeys(each.label for each in bands))
    return [replace(each, colour=_tint(nth_colour(order.index(each.label)))) for each in bands]


def section_bands(structure: Levels) -> list[Band]:
    """The sections with all that is known of each, not yet coloured."""
    size = len(structure.sections)
    names, shifts = structure.names or [""] * size, structure.transpositions or [0] * size
    return [
        Band(each.start, each.end, each.label, GREY, name * _differ(name, each.label), shift)
        for each, name, shift in zip(structure.sections, names, shifts, strict=True)
    ]


def family(label: str) -> str:
    """What "verse 1" and "Verse 2" have in common."""
    return (label.rstrip("0123456789").rstrip(" _-") or label).casefold()


def shift_text(semitones: int) -> str:
    return f"{semitones:+d}".replace("-", "\N{MINUS SIGN}") if semitones else ""


def by_piece(bands: Sequence[Band], pieces: Sequence[Section]) -> list[list[Band]]:
    """Each band goes to the piece that holds its middle. No pieces count as one."""
    starts = [piece.start for piece in pieces[1:]]
    groups: list[list[Band]] = [[] for _ in range(len(starts) + 1)]
    for band in bands:
        groups[bisect_right(starts, (band.start + band.end) / 2)].append(band)
    return groups


def nth_colour(index: int) -> str:
    if index < len(PALETTE):
        return PALETTE[index]
    channels = hls_to_rgb(index * _GOLDEN_ANGLE % 360 / 360, 0.7 + 0.07 * (index % 3), 0.55)
    return "#" + bytes(round(255 * each) for each in channels).hex()


def _differ(one: str, other: str) -> bool:
    return one.casefold() != other.casefold()


def _spans(sections: Sequence[Section]) -> list[tuple[float, float, str]]:
    return [(each.start, each.end, each.label) for each in sections]


def _allot(colours: dict[str, str], labels: Iterable[str], reserved: Iterable[str] = ()) -> None:
    """Give those of `labels` that have no colour one that none of the others has."""
    fixed: Mapping[str, str] = {**NAME_COLOURS, **GAP_COLOURS, "": GREY}
    own = list(dict.fromkeys(labels))
    for label in own:
        if label not in colours and family(label) in fixed:
            colours[label] = fixed[family(label)]
    taken = {*reserved, *(colours[label] for label in own if label in colours)}
    free = (colour for colour in map(nth_colour, count()) if colour not in taken)
    for label in own:
        if label not in colours:
            colours[label] = next(free)


def _inherit(colours: dict[str, str], bands: Sequence[Band], model: Sequence[Band]) -> None:
    """Each colour of `model` goes to the label that overlaps it most."""
    starts = [each.start for each in model]
    shared: defaultdict[tuple[str, str], float] = defaultdict(float)
    for band in bands:
        above = bisect_right(starts, (band.start + band.end) / 2) - 1
        if above >= 0 and family(band.label) not in GAPS:
            shared[band.label, model[above].colour] += band.duration
    taken = set(GAP_COLOURS.values())
    for label, colour in sorted(shared, key=lambda pair: -shared[pair]):
        if label not in colours and colour not in taken:
            colours[label] = colour
            taken.add(colour)


def _phrase_bands(phrases: Sequence[Section], sections: Sequence[Band]) -> list[Band]:
    starts = [each.start for each in sections]
    bands = []
    for each in phrases:
        above = bisect_right(starts, (each.start + each.end) / 2) - 1
        colour = sections[above].colour if above >= 0 else GREY
        bands.append(Band(each.start, each.end, each.label, _tint(colour)))
    return bands


def _tint(colour: str) -> str:
    channels = bytes.fromhex(colour[1:])
    return "#" + bytes(round(255 - PHRASE_STRENGTH * (255 - value)) for value in channels).hex()
