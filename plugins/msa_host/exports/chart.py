"""The form in bars: as a table for people, as CSV, and as one page for a band."""

from collections.abc import Callable, Sequence
from itertools import groupby
from math import ceil
from pathlib import Path
from statistics import median, mode

from msa_core.chart import chart_rows
from msa_core.drawing.axis import clock
from msa_core.drawing.figure import INK, RULE, SOFT, WIDTH, Box, Figure, Text
from msa_core.drawing.lanes import GREY, lanes
from msa_core.errors import MsaError
from msa_core.results import ChartRow, Section, Structure
from msa_host.annotations.tables.writing import guarded, table_text
from msa_host.exports.recording import Subject, form_layer, one_line, regions_of

CHART_PLUGINS = ("beats", "key")
CHART_SUFFIXES = (".csv", ".txt", ".pdf", ".png", ".svg")

_COLUMNS = ("name", "start", "end", "first_bar", "bars", "metre", "tempo", "key")
# In hundredths of an inch. With its margins the page fits both A4 and Letter.
_HEIGHT, _TOP, _LEFT, _BARS_LEFT, _RIGHT = 990, 70, 30, 215, WIDTH - 30
_TALLEST_LINE, _LOWEST_LINE, _ROOMY_LINE = 40, 12, 24
_BARS_A_LINE, _BARS_A_GROUP = (8, 16, 32, 64), 4
_RULE = 2 / 3
_OTHER_TEMPO = 0.03


def rows_of(subject: Subject) -> tuple[ChartRow, ...]:
    """Of the chosen layer; by default of the form, or else of the sections.

    The recording must offer the results of `CHART_PLUGINS`.
    """
    structure = subject.structure
    regions = regions_of(structure, subject.layer or form_layer(structure))
    pairs = zip(structure.sections, structure.keys, strict=False)
    keys = [Section(section.start, section.end, key) for section, key in pairs]
    if not any(structure.keys):
        keys = subject.audio.result("key").regions
    return chart_rows(regions, structure, subject.beats, keys)


def check_chart_name(path: Path) -> None:
    if path.suffix.lower() not in CHART_SUFFIXES:
        raise MsaError(f"cannot write a chart to {path}: use one of {', '.join(CHART_SUFFIXES)}")


def chart_bytes(subject: Subject, suffix: str) -> bytes:
    rows, suffix = rows_of(subject), suffix.lower()
    if suffix == ".csv":
        return table_text([_COLUMNS, *map(_cells, rows)]).encode(errors="replace")
    if suffix == ".txt":
        return chart_text(rows).encode(errors="replace")
    from msa_host.exports.figures import bytes_of

    return bytes_of(lambda figure: _page(figure, rows, subject.title), suffix)


def chart_text(rows: Sequence[ChartRow]) -> str:
    table = [("part", "time", "from bar", "bars", "metre", "tempo", "key", "")]
    for row in rows:
        counts = (str(row.first_bar), str(row.bars), row.metre) if row.bars else ("-",) * 3
        tempo = f"{row.tempo:.0f}" if row.tempo else "-"
        table.append(
            (one_line(row.name), clock(row.start), *counts, tempo, row.key, _odd_bars(row))
        )
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = (
        "  ".join(
            map(format, line, (f"{side}{n}" for side, n in zip("<>>>>><<", widths, strict=True)))
        )
        for line in table
    )
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _cells(row: ChartRow) -> list[str]:
    counts = [str(row.first_bar or ""), str(row.bars), row.metre, str(row.tempo or "")]
    return [guarded(row.name), f"{row.start:.3f}", f"{row.end:.3f}", *counts, guarded(row.key)]


def _odd_bars(row: ChartRow) -> str:
    """ "bar 21 in 2/4, bars 30-33 in 3/4", or only their number if they are many."""
    notes, bar = [], row.first_bar or 0
    for beats, run in groupby(row.bar_lengths):
        count = len(list(run))
        if f"{beats}/4" != row.metre:
            notes.append(
                f"{f'bars {bar}-{bar + count - 1}' if count > 1 else f'bar {bar}'} in {beats}/4"
            )
        bar += count
    return ", ".join(notes) if len(notes) < 4 else "changing metre"


def _page(figure: Figure, rows: Sequence[ChartRow], title: str) -> Figure:
    """A line of boxes for each eight bars, or for more if the page would overflow."""

    def lines(row: ChartRow, bars: int) -> int:
        return max(1, ceil(row.bars / bars))

    def line_height(bars: int) -> float:
        return (_HEIGHT - _TOP - 20) / max(1, sum(lines(row, bars) + 0.25 for row in rows))

    def write(
        left: float, baseline: float, text: str, size: float, room: float, colour: str
    ) -> None:
        text = one_line(text)[:200]
        while figure.measure(text, size) > room and len(text) > 4:
            text = f"{text[:-4]}..."
        figure.shapes.append(Text(left, baseline, text, size, "start", colour))

    bars = next((n for n in _BARS_A_LINE if line_height(n) >= _ROOMY_LINE), _BARS_A_LINE[-1])
    height = min(line_height(bars), _TALLEST_LINE)
    if height < _LOWEST_LINE:
        raise MsaError(
            f"{len(rows)} regions do not fit one page; write .txt, or split the recording"
        )
    usual = _usual(rows)
    write(_LEFT, 36, title, 20, _RIGHT - _LEFT, INK)
    summary = [*_facts(usual, None), f"{sum(row.bars for row in rows)} bars"]
    write(_LEFT, 55, ", ".join(summary), 12, _RIGHT - _LEFT, SOFT)
    regions = tuple(Section(row.start, row.end, row.name) for row in rows)
    colours = {
        band.label: band.colour for band in lanes(Structure((), form=regions)).get("form", ())
    }
    top: float = _TOP
    for row in rows:
        colour, room = colours.get(row.name, GREY), _BARS_LEFT - _LEFT - 14
        figure.shapes.append(
            Box(_LEFT, top + 1, _BARS_LEFT - 8, top + height * lines(row, bars) - 1, colour)
        )
        facts = ", ".join([clock(row.start), *_facts(row, usual)])
        name = f"{row.name} ({row.bars})" if row.bars else row.name
        if height >= _ROOMY_LINE:
            write(_LEFT + 4, top + 0.47 * height, name, min(14, 0.42 * height), room, INK)
            write(_LEFT + 4, top + 0.84 * height, facts, min(10, 0.33 * height), room, INK)
        else:
            write(_LEFT + 4, top + height / 2 + 3, f"{name}, {facts}", 8.5, room, INK)
        _draw_bars(figure, write, row, top, height, bars)
        top += height * (lines(row, bars) + 0.25)
    figure.height = _HEIGHT
    return figure


def _draw_bars(
    figure: Figure,
    write: Callable[[float, float, str, float, float, str], None],
    row: ChartRow,
    top: float,
    height: float,
    bars_a_line: int,
) -> None:
    """Boxes for the band's own chords. A group's first has its number, an odd one its metre."""
    width = (_RIGHT - _BARS_LEFT) / bars_a_line
    for index, beats in enumerate(row.bar_lengths):
        line, place = divmod(index, bars_a_line)
        left, upper, opens = (
            _BARS_LEFT + place * width,
            top + line * height + 1,
            place % _BARS_A_GROUP == 0,
        )
        lower = upper + height - 2
        figure.shapes.append(Box(left, upper, left + width + _RULE, lower, RULE))
        figure.shapes.append(
            Box(left + _RULE + opens, upper + _RULE, left + width, lower - _RULE, "#ffffff")
        )
        if opens:
            write(left + 3, upper + 8, str((row.first_bar or 0) + index), 7.5, 4 * width, SOFT)
        if f"{beats}/4" != row.metre:
            text = f"{beats}/4" if width > 20 else str(beats)
            figure.shapes.append(
                Text(left + width - 2, lower - 3, text, min(10, width), "end", INK)
            )


def _usual(rows: Sequence[ChartRow]) -> ChartRow | None:
    """The metre, tempo and key of most bars."""
    bars = [row for row in rows for _ in row.bar_lengths]
    if not bars:
        return None
    metre, key = mode(row.metre for row in bars), mode(row.key for row in bars)
    return ChartRow("", 0, 0, None, (), metre, median(row.tempo or 0 for row in bars), key)


def _facts(row: ChartRow | None, usual: ChartRow | None) -> list[str]:
    """Those in which `row` differs from the `usual`."""
    if row is None:
        return []
    is_usual_tempo = (
        usual and usual.tempo and abs((row.tempo or 0) / usual.tempo - 1) < _OTHER_TEMPO
    )
    facts = [
        row.metre * (not usual or row.metre != usual.metre),
        f"{row.tempo:.0f} bpm" if row.tempo and not is_usual_tempo else "",
        row.key * (not usual or row.key != usual.key),
    ]
    return list(filter(None, facts))
