"""What each column of a table means, from its header or else from its numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from msa_host.annotations.numbers import parse_time
from msa_host.annotations.plugin_marks import COUNTER
from msa_host.annotations.rows import ROUNDING
from msa_host.annotations.source import Source, shown
from msa_host.annotations.tables.level_columns import LEVEL_COLUMNS
from msa_host.annotations.tables.splitting import SPACES, Line

TITLES = {
    "start": "start begin beginning onset from time timestamp position in",
    "end": "end stop offset to finish until out",
    "duration": "duration length dur",
    "label": "label labels letter section segment part text marker title",
    "name": "name function",
    "remark": "description comment comments notes",
    "place": "downbeat",
    "value": "value",
    "confidence": "confidence",
    "level": "level",
    "alternatives": "alternatives",
    "transposition": "transposition",
    "key": "key",
    "kind": "kind",
    "annotator": "annotator",
    "song": "song file filename",
}
LABEL_WORDS = r"label|letter|section|segment|part|text|marker|name|description"
ROLES = {title: role for role, titles in TITLES.items() for title in titles.split()}
UNITS = {"ms": 0.001, "msec": 0.001, "milliseconds": 0.001, "min": 60.0, "minutes": 60.0}
SECONDS = ("s", "sec", "secs", "second", "seconds", "m", "mm", "ss", "h", "hh")
COUNTS = ("sample", "samples", "frame", "frames", "bar", "bars", "beat", "beats")
BEAT_TITLE = re.compile(r"beat|(?<![a-z])(bar|measure)", re.IGNORECASE)
FILE_NAME = re.compile(r"\.\w+$")
ADD_HEADER = "add a header row, such as start,end,label or time,duration,value,label"


@dataclass
class Columns:
    """Each role's column, and the seconds in a unit of those columns that count otherwise.

    With `open_label`, the label is the last column and runs to the end of the line. `guesses`
    are the choices that could change the result, in words for the user. `titles` are the header's.
    With `has_only_lengths`, the column of the starts holds the length of each row.
    """

    roles: dict[str, int]
    units: dict[str, float] = field(default_factory=dict)
    open_label: bool = False
    unread: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    titles: Sequence[str] = ()
    counts_beats: bool = False
    has_only_lengths: bool = False


class Fit(NamedTuple):
    """How well a column suits a role; the greater fits better. `apart` is minus the overlaps."""

    is_sound: bool
    joins: int
    apart: int


def is_header(text: str) -> bool:
    """Whether a line begins with the titles of columns, and calls one the start."""
    words = re.findall(r"[^\W_]+", text.lower())
    are_titles = all(word in (*ROLES, *UNITS, *SECONDS) for word in words[:3])
    return are_titles and any(ROLES.get(word) == "start" for word in words)


def from_header(source: Source, line: Line, separator: str) -> Columns | None:
    """The columns that a line names; None if it is no header."""
    titles = list(line.cells)
    if separator == SPACES:
        titles = re.findall(r"[^\s#(]+(?: time\b)?(?: ?\(.*?\))?", " ".join(titles), re.IGNORECASE)
    columns, counted = Columns({}, titles=titles), None
    columns.counts_beats = any(map(BEAT_TITLE.search, titles))
    named = set(map(str.lower, titles))
    is_timed = named >= {"start", "end"} and bool({"label", "name"} & named)
    may_have_levels = is_timed and not {"level", "annotator"} & named
    for index, title in enumerate(titles):
        words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower())
        role = _role([word for word in words if word not in (*UNITS, *SECONDS, *COUNTS)])
        if may_have_levels and title.lower() in LEVEL_COLUMNS.values():
            role = title.lower()
        if role == "label" and words != ["label"] and "label" in map(str.lower, titles):
            role = None  # Beside "label", a column called "section" is likely to be a count.
        if words == ["title"] and any(re.search(LABEL_WORDS, each, re.I) for each in titles):
            role = None  # Beside a column of labels, it is the song's.
        if role is None or role in columns.roles:
            columns.unread += [f"the column {shown(title)}"] if title else []
            continue
        columns.roles[role] = index
        if ":" not in title:  # "min:sec" describes a clock, not a unit.
            columns.units[role] = next((UNITS[word] for word in words if word in UNITS), 1.0)
        if role in ("start", "end", "duration") and set(words) & set(COUNTS):
            counted = title
    roles = columns.roles
    if "duration" in roles and not {"start", "end"} & set(roles):
        roles["start"], columns.has_only_lengths = roles.pop("duration"), True
        columns.units["start"] = columns.units.get("duration", 1.0)
    is_prose = separator == SPACES and columns.unread
    if "start" not in roles or len(roles) < min(2, len(titles)) or is_prose:
        return None
    if counted:
        raise source.error(line.place, f"the column {shown(counted)} is not in seconds")
    for stand_in in ("name", "remark", "place"):
        if "label" not in roles and stand_in in roles:
            roles["label"] = roles.pop(stand_in)
    for unused in ("remark", "place"):
        if unused in roles:
            columns.unread.append(f"the column {shown(titles[roles.pop(unused)])}")
    if "label" not in roles and "value" not in roles:
        spare = [i for i in range(roles["start"], len(titles)) if i not in roles.values()]
        roles["label"] = spare[0] if spare else len(titles)
        columns.unread = columns.unread[:-1] if len(spare) == 1 else columns.unread
    columns.open_label = roles.get("label", -1) >= len(titles) - 1
    return columns


def with_names_for_labels(columns: Columns, lines: Sequence[Line]) -> Columns:
    """Where no header says which column has the labels, words are likelier than counts."""

    def has_words(column: int) -> bool:
        cells = [cell for line in lines if (cell := line.cell(column))]
        return 2 * sum(parse_time(cell) is None for cell in cells) > len(cells)

    label, titles = columns.roles.get("label", len(columns.titles)), columns.titles
    is_named = label < len(titles) and ROLES.get(titles[label].lower(), "place") != "place"
    counts = [line.cell(label) for line in lines] == [str(n + 1) for n in range(len(lines))]
    if has_words(label) or (is_named and not (counts and titles[label].lower() != "label")):
        return columns
    spare = [at for at in range(len(titles)) if at not in columns.roles.values() and has_words(at)]
    if not spare:
        return columns
    roles = {**columns.roles, "label": max(spare, key=lambda at: at > columns.roles["start"])}
    unread = [
        f"the column {shown(t)}" for at, t in enumerate(titles) if t and at not in roles.values()
    ]
    return replace(
        columns, roles=roles, unread=unread, open_label=roles["label"] == len(titles) - 1
    )


def _role(words: list[str]) -> str | None:
    """In "section end time", "end" outranks "time", which outranks "section"."""
    if not words or any(word not in ROLES for word in words):
        return None
    roles = {ROLES[word] for word in words if word != "in" or len(words) == 1}
    ranked = ("end", "duration", "start", "song", "annotator", "name", *TITLES)
    return next((role for role in ranked if role in roles), None)


def from_numbers(source: Source, lines: Sequence[Line], first: int, separator: str) -> Columns:
    """The columns of a table with no header, whose times begin in column `first`."""
    if _is_an_index(lines, first):
        rest = [Line(line.number, line.cells[1:]) for line in lines]
        shifted = from_numbers(source, rest, 0, separator)
        shifted.guesses.append("the first column counts the rows, so it is not read as times")
        return replace(shifted, roles={role: at + 1 for role, at in shifted.roles.items()})
    count = 1
    while 2 * sum(line.has_time(first + count) for line in lines) > len(lines):
        count += 1
    has_text = any(any(line.cells[first + count :]) for line in lines)
    if separator == ",":
        _refuse_decimal_commas(source, lines, first, count)

    if count > 1 and has_text and _are_beats(lines, first + count - 1):
        return Columns({"start": first, "label": first + count}, open_label=True, counts_beats=True)
    guesses: list[str] = []
    if count == 1:
        order = ["start"]
    elif count > 2 and separator != SPACES and (has_text or count > 3):
        order = _three_numbers(source, lines, first, guesses)
    else:
        order = _two_numbers(source, lines, first, separator, has_text or count > 2, guesses)
        if count > 2 and separator != SPACES and not fit(lines, first, first + 1, "end").is_sound:
            guesses.clear()
            order = _three_numbers(source, lines, first, guesses)

    roles = {role: first + index for index, role in enumerate(order)}
    roles["label"] = first + len(order)
    # Sonic Annotator begins its first row, and no other, with the name of the audio file.
    names_the_song = len(lines) > 1 and not any(line.cell(0) for line in lines[1:])
    labelled = "value" in roles or any(line.cell(roles["label"]) for line in lines)
    if first and not labelled and not names_the_song:
        return Columns({**roles, "label": 0}, guesses=guesses)
    if first:
        roles["song"] = 0
    return Columns(roles, open_label=True, guesses=guesses)


def _are_beats(lines: Sequence[Line], column: int) -> bool:
    """Whether a column counts 1, 2, 3, 1, 2, 3, beside labels that seldom change."""
    counts = [int(cell) for line in lines if (cell := line.cell(column)).isdecimal()]
    steps = all(after in (1, count + 1) for count, after in pairwise(counts))
    changes = sum(a.cell(column + 1) != b.cell(column + 1) != "" for a, b in pairwise(lines))
    is_cyclic = steps and counts.count(1) > 1 and max(counts) > 1
    return len(counts) == len(lines) > 3 * (changes + 2) and is_cyclic


def _is_an_index(lines: Sequence[Line], first: int) -> bool:
    """Whether the first column counts from 0 or 1, and the next has times that are no ends."""
    if first or len(lines) < 3 or not all(line.has_time(1) for line in lines):
        return False
    counts = [line.cell(0).rstrip(".") for line in lines]
    is_counted = any(counts == [str(n + i) for i in range(len(lines))] for n in (0, 1))
    times = [parse_time(line.cell(1)) or 0.0 for line in lines]
    rises = all(time < after for time, after in pairwise(times))
    return is_counted and rises and 2 * fit(lines, 0, 1, "end").joins < len(lines) - 1


def _refuse_decimal_commas(source: Source, lines: Sequence[Line], first: int, count: int) -> None:
    """12,5 may be one time or two. Only a sound start and end shows that it is two."""
    if not all(cell.isdigit() for line in lines for cell in line.cells[first : first + count]):
        return
    backwards = not fit(lines, first, first + 1, "end").is_sound
    tiles = fit(lines, first, first + 1, "duration").joins == len(lines) - 1 > 1
    if count > 3 or (backwards and not tiles and not any(line.cell(first + 2) for line in lines)):
        cause = "if these are decimal commas, use points, or semicolons between the columns"
        raise source.error(lines[0].place, f"ambiguous: {cause}; else {ADD_HEADER}")


def _two_numbers(
    source: Source,
    lines: Sequence[Line],
    first: int,
    separator: str,
    labelled: bool,
    guesses: list[str],
) -> list[str]:
    """The second number is the end, unless the rows plainly say otherwise."""
    pairs = _pairs(lines, first, first + 1)
    as_end, as_duration = (fit(lines, first, first + 1, role) for role in ("end", "duration"))

    def guess(meaning: str) -> None:
        guesses.append(f"the second number is read as {meaning}")

    if len(pairs) > 2 and as_duration.joins == len(pairs) - 1 > as_end.joins:
        if as_end.is_sound:
            guess("a duration, which makes the sections join")
        return ["start", "duration"]
    if len(pairs) < 3 or 2 * sum(second < start for start, second in pairs) <= len(pairs):
        may_be_text = separator == SPACES and all(line.cell(first + 1).isdigit() for line in lines)
        is_doubtful = may_be_text and labelled and len(pairs) > 1 and as_end[1:] == (0, 0)
        may_be_durations = as_duration.joins > max(as_end.joins, (len(pairs) - 1) / 2)
        are_points = all(start == second for start, second in pairs)
        if as_end.is_sound and not are_points and (may_be_durations or is_doubtful):
            guess("an end, though the sections do not join")
        return ["start", "end"]
    are_counters = all(COUNTER.fullmatch(line.cell(first + 1)) for line in lines)
    if are_counters and (not labelled or separator == SPACES):
        guess("a label, since it is before the start")
        return ["start"]
    if any(line.has_time(first + 2) for line in lines) and separator != SPACES:
        return ["start", "end"]
    line = next(line for line in lines if not fit([line], first, first + 1, "end").is_sound)
    cause = f"the second number, {line.cell(first + 1)}, is before the start and so not an end"
    raise source.error(line.place, f"{cause}; {ADD_HEADER}")


def _three_numbers(
    source: Source, lines: Sequence[Line], first: int, guesses: list[str]
) -> list[str]:
    """Sonic Visualiser and Sonic Annotator put the value and the duration in opposite orders."""

    def merit(order: list[str]) -> tuple[Fit, bool]:
        value = order.index("value")
        whole_values = all(line.cell(first + value).isdigit() for line in lines)
        return fit(lines, first, first + 3 - value, order[3 - value]), whole_values

    visualiser = ["start", "value", "duration"]
    annotator = max(["start", "duration", "value"], ["start", "end", "value"], key=merit)
    if first and FILE_NAME.search(lines[0].cell(0)):
        visualiser = annotator  # Only Sonic Annotator names the recording.
    elif merit(visualiser) == merit(annotator):
        cause = "cannot tell the duration from the value"
        raise source.error(lines[0].place, f"{cause}; {ADD_HEADER}")
    order = max(visualiser, annotator, key=merit)
    if 2 * merit(order)[0].joins <= len(lines) - 1:
        guesses.append(f"the numbers are read as {', '.join(order)}")
    return order


def _pairs(lines: Sequence[Line], one: int, other: int) -> list[tuple[float, float]]:
    parsed = ((parse_time(line.cell(one)), parse_time(line.cell(other))) for line in lines)
    return sorted((a, b) for a, b in parsed if a is not None and b is not None)


def fit(lines: Sequence[Line], start: int, column: int, role: str) -> Fit:
    """How well `column` suits the role of "end" or "duration". Backward sections are unsound."""
    spans = [(a, a + b if role == "duration" else b) for a, b in _pairs(lines, start, column)]
    gaps = [after[0] - span[1] for span, after in pairwise(spans)]
    joins = sum(abs(gap) <= ROUNDING for gap in gaps)
    backwards = 2 * joins <= len(gaps) and any(end < begin for begin, end in spans)
    return Fit(not backwards, joins, -sum(gap < -ROUNDING for gap in gaps))
