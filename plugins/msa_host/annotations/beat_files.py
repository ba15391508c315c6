"""Files of beats: those of `msa beats`, or tapped and corrected in an editor."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from statistics import median

from msa_core.results import Beats
from msa_host.annotations.numbers import number
from msa_host.annotations.plugin_marks import OPENING
from msa_host.annotations.reading import AnnotationFile, read_sheet
from msa_host.annotations.source import Source, open_source
from msa_host.annotations.spans import is_end_mark
from msa_host.annotations.tables.reading import COMMENT
from msa_host.annotations.tables.splitting import split_lines
from msa_host.files import PathLike

_TIME_COLUMNS = ("time", "start", "t")
_PLACE_COLUMNS = ("place in the bar", "place", "downbeat", "beat", "position", "label")
_PLACE = re.compile(r"(?:\d+[.,:](?=[1-9]\d?$))?(\d+)(?:[.,]0*)?")  # 3, 3.0, or bar and beat: 12.3
_COLON_AFTER_TIME = re.compile(r"^ *(\d+\.\d+): ", re.MULTILINE)  # as vamp-simple-host prints it
_LONGEST_BAR, _LONGEST_BEAT = 16, 2.0  # in beats, and in seconds
_SHORTEST_BAR = 1.2  # seconds, of numbered marks that are taken for bar lines

_Mark = tuple[float, str]


def read_beat_file(path: PathLike, encoding: str | None = None) -> Beats:
    """The times and, if the labels mark bars, the places. A label of 1 opens a bar.

    The beats between those are counted anew, so one that was added by hand needs no label.
    """
    source = open_source(path, encoding)
    if source.text.lstrip().startswith(("{", "<")):
        rows = AnnotationFile(source, read_sheet(source)).chosen().rows
        marks = [(row.start, row.label.strip()) for row in rows if not is_end_mark(row)]
    else:
        marks = _table(source)
    marks = [mark for mark in marks if mark[1] != OPENING]
    if len(marks) < 2:
        raise source.error("", "it has fewer than two beats")
    times, labels = zip(*sorted(marks), strict=True)
    numbers = [int(found[1]) if (found := _PLACE.fullmatch(each)) else None for each in labels]
    known = [each for each in numbers if each is not None]
    is_counter = len(known) > 1 and all(one < other for one, other in pairwise(known))
    step = median(later - earlier for earlier, later in pairwise(times))
    if step > (_SHORTEST_BAR if is_counter else _LONGEST_BEAT):
        cause = f"its marks lie {step:.1f} s apart, so they are bars or sections; give every beat"
        raise source.error("", cause)
    labelled = [at for at, each in enumerate(numbers) if each is not None]
    if is_counter and all(later - earlier > 1 for earlier, later in pairwise(labelled)):
        return Beats(times, _places(labelled, numbers))  # Only bar lines have a number.
    openings = [at for at in labelled if numbers[at] == 1]
    if len(openings) == 1 and len(known) < len(numbers):
        source.warn("", "only one beat is labelled 1, so the bars are found anew; label two")
    has_bars = 1 < len(openings) < len(numbers)
    return Beats(times, _places(openings, numbers) if has_bars else ())


def _table(source: Source) -> list[_Mark]:
    """A header may name the columns. Otherwise the time is first, and the label last."""
    plain = replace(source, text=_COLON_AFTER_TIME.sub(r"\1 ", source.text))
    lines = [line for line in split_lines(plain)[0] if not COMMENT.match(line.cell(0))]
    begin = next((at for at, line in enumerate(lines) if line.has_time(0) or line.has_time(1)), 0)
    header = [cell.lower() for cell in lines[begin - 1].cells] if begin else []
    time = next((header.index(name) for name in _TIME_COLUMNS if name in header), 0)
    place = next((header.index(name) for name in _PLACE_COLUMNS if name in header), None)
    rows = lines[begin:]
    # Audacity repeats the time of a mark, and may leave out its label.
    first_label = time + 1 + all(row.cell(time) == row.cell(time + 1) for row in rows)
    labels = (
        ("", *row.cells[first_label:])[-1] if place is None else row.cell(place) for row in rows
    )
    times = (number(source, row.place, "time", row.cell(time)) for row in rows)
    return list(zip(times, labels, strict=True))


def _places(openings: list[int], numbers: list[int | None]) -> tuple[int, ...]:
    """Where the user has stopped marking bars, they go on at their usual length."""
    lengths = Counter(later - earlier for earlier, later in pairwise(openings))
    usual = min(lengths, key=lambda each: (each > _LONGEST_BAR, -lengths[each]))
    places = [(at - openings[0]) % usual + 1 for at in range(openings[0])]
    for first, stop in pairwise([*openings, len(numbers)]):
        is_unmarked = stop - first > _LONGEST_BAR or (stop == len(numbers) and not numbers[-1])
        bar = usual if is_unmarked else stop - first
        places += (at % bar + 1 for at in range(stop - first))
    return tuple(places)
