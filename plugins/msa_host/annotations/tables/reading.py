"""Read a table of sections or instants, whatever its separator, header and column order."""

import re
from bisect import bisect_left
from collections.abc import Sequence

from msa_host.annotations.numbers import number, optional_number, parse_time, semitones
from msa_host.annotations.readings import from_lengths, may_be_lengths, with_whole_last_seconds
from msa_host.annotations.rows import Row, Sheet, Track
from msa_host.annotations.source import Source, shown, tidy
from msa_host.annotations.tables.beat_rows import joined_beats
from msa_host.annotations.tables.columns import (
    ADD_HEADER,
    ROLES,
    Columns,
    from_header,
    from_numbers,
    with_names_for_labels,
)
from msa_host.annotations.tables.hosts import from_host
from msa_host.annotations.tables.level_columns import LEVEL_COLUMNS, level_rows
from msa_host.annotations.tables.splitting import (
    SPACES,
    Line,
    split_lines,
    unquoted,
    warn_if_a_row_is_missed,
)
from msa_host.annotations.tables.tracks import label_tracks
from msa_host.annotations.tables.writing import LEVEL_NAMES

LEVELS = {word: level for level, name in LEVEL_NAMES.items() for word in (level, name)}
HEADER_WITHIN = 30
AUDACITY = {"start": 0, "end": 1, "label": 2}
# Where a spreadsheet's formula has failed, it leaves #N/A, #DIV/0! or the like: no comment.
COMMENT = re.compile(r"//|#(?!N/A$|[A-Z/0]+[!?]$)")
UNIT = re.compile(r"[(\[]?(-|s|secs?|seconds|m+:ss(\.s+)?)[)\]]?", re.IGNORECASE)
TRACK_NUMBER = re.compile(r"\d{1,3}\.?")
LIKE_A_TIME = re.compile(r"[-+]?(\w{1,4}([.,:]\d\w*)+|\d+[.,:]\w*|nan|inf)", re.IGNORECASE)


def read_table(source: Source) -> Sheet:
    lines, separator = split_lines(source)
    columns, lines = _layout(source, lines, separator)
    _refuse_several_songs(source, lines, columns)
    _refuse_mixed_marks(source, lines, columns)
    if columns.open_label and separator != SPACES:
        _close_label(source, lines, columns)
    tracks: dict[str, Track] = {}
    for line in lines:
        annotator = tidy(line.cell(columns.roles.get("annotator")))
        if annotator not in tracks:
            tracks[annotator] = Track(annotator, by_plugin="song" in columns.roles)
        track = tracks[annotator]
        level = line.cell(columns.roles.get("level")).lower() or "section"
        if level not in LEVELS:
            cause = f"the level {shown(level)} is none of {', '.join(LEVEL_NAMES.values())}"
            raise source.error(line.place, cause)
        track.level(LEVELS[level]).append(_row(source, line, columns, separator))
    cells = {
        level: [line.cell(columns.roles[title]) for line in lines]
        for level, title in LEVEL_COLUMNS.items()
        if title in columns.roles
    }
    if cells and "" in tracks:
        for level, rows in level_rows(tracks[""].sections, cells).items():
            tracks[""].level(level).extend(rows)
    for track in tracks.values():  # As a page of one level saves it.
        track.sections = track.sections or track.phrases or track.form or track.pieces
    for guess in columns.guesses:
        source.warn(lines[0].place, f"{guess}; if that is wrong, {ADD_HEADER}")
    is_lab = source.name.lower().endswith(".lab")
    has_header = bool(columns.units)
    if columns.roles == AUDACITY and separator != SPACES and not (is_lab or has_header):
        layers = label_tracks(tracks[""].sections)
        if len(layers) > 1:
            ranked = [Track(f"track {n}", rows) for n, rows in enumerate(layers, start=1)]
            return Sheet(ranked, ranked=ranked)
    sheet = Sheet(list(tracks.values()), unread=columns.unread)
    if list(tracks) != [""] or "level" in columns.roles or cells:
        return sheet
    rows = tracks[""].sections
    tracks[""].sections = joined_beats(source, rows, counts_beats=columns.counts_beats)
    if columns.has_only_lengths:
        return from_lengths(sheet)
    if not all(":" in line.cell(columns.roles["start"]) for line in lines):
        return sheet
    return with_whole_last_seconds(sheet if has_header else may_be_lengths(sheet))


def _layout(source: Source, lines: list[Line], separator: str) -> tuple[Columns, list[Line]]:
    """The columns, and the lines left when titles, headers and comments are gone."""
    for index, line in enumerate(lines[:HEADER_WITHIN]):
        if line.has_time(0) and line.has_time(1):
            break
        if not line.has_time(0) and (columns := from_header(source, line, separator)):
            body = [each for each in lines[index + 1 :] if each.cells != line.cells]
            start = columns.roles["start"]
            if body and UNIT.fullmatch(body[0].cell(start)) and not _has_a_time(body[0]):
                body = body[1:]
            body = [each for each in body if each.has_time(start) or _is_data(each)]
            return with_names_for_labels(columns, body), _from_zero(source, body, start)

    lines = _without_empty_columns([line for line in lines if _is_data(line)])
    if not lines:
        return Columns({}), []
    lines = _without_track_numbers(lines)
    reach = 1 if separator == SPACES else 2
    first = max(range(reach), key=lambda column: _timed(lines, column))
    begin = next((i for i, line in enumerate(lines) if _is_like_a_row(line, first)), None)
    if begin is None:
        cause = f"{shown(' '.join(lines[0].cells))} does not begin with a time, nor does any line"
        raise source.error(lines[0].place, cause)
    if begin and _lacks_only_its_start(lines[begin - 1], lines[begin], first):
        lines, begin = _from_zero(source, lines[begin - 1 :], first), 0
    elif not begin:
        lines = _from_zero(source, lines, first)
    if begin:
        title, time = lines[begin - 1], parse_time(lines[begin].cell(first)) or 0.0
        warn_if_a_row_is_missed(source, title.place, " ".join(title.cells).strip(), time)
    lines = _without_empty_columns(lines[begin:], keep=first)
    columns = from_host(source, lines, first, separator)
    return columns or from_numbers(source, lines, first, separator), lines


def _from_zero(source: Source, lines: list[Line], start: int) -> list[Line]:
    """A spreadsheet may show a time of 0 as an empty cell."""
    if len(lines) < 2 or lines[0].cell(start) or not parse_time(lines[1].cell(start)):
        return lines
    source.warn(lines[0].place, "the first start is empty, so it is read as 0")
    cells = [lines[0].cell(column) for column in range(max(start + 1, len(lines[0].cells)))]
    cells[start] = "0:00" if ":" in lines[1].cell(start) else "0"
    return [Line(lines[0].number, tuple(cells)), *lines[1:]]


def _without_track_numbers(lines: list[Line]) -> list[Line]:
    """A first column that counts, before a title and a time, holds no times itself."""
    rows = [line for line in lines if TRACK_NUMBER.fullmatch(line.cell(0))]
    counts = [int(line.cell(0).rstrip(".")) for line in rows]
    if len(rows) < 2 or counts != list(range(counts[0], counts[0] + len(rows))):
        return lines
    if any(line.has_time(1) or not line.has_time(2) for line in rows):
        return lines
    return [
        Line(line.number, line.cells[1:]) if TRACK_NUMBER.fullmatch(line.cell(0)) else line
        for line in lines
    ]


def _is_data(line: Line) -> bool:
    return not COMMENT.match(line.cell(0))


def _lacks_only_its_start(line: Line, below: Line, start: int) -> bool:
    """A title above a table is in its first cell, and a header names its columns."""
    filled, usual = ({at for at, cell in enumerate(each.cells) if cell} for each in (line, below))
    if len(line.cells) <= start or any(cell.lower() in ROLES for cell in line.cells):
        return False
    return filled == usual - {start} and bool(parse_time(below.cell(start)))


def _has_a_time(line: Line) -> bool:
    return any(map(line.has_time, range(len(line.cells))))


def _timed(lines: Sequence[Line], column: int) -> bool:
    return 2 * sum(line.has_time(column) for line in lines) >= len(lines)


def _is_like_a_row(line: Line, first: int) -> bool:
    """A first row with a mistyped time must be reported, not skipped as a title."""
    if line.has_time(first) or LIKE_A_TIME.fullmatch(line.cell(first)):
        return True
    numbers = [line.cell(each) for each in (first + 1, first + 2) if line.has_time(each)]
    return len(numbers) == 2 or (line.has_time(first + 1) and not numbers[0].isdigit())


def _without_empty_columns(lines: list[Line], keep: int = 0) -> list[Line]:
    used = sorted({*range(keep), *(i for line in lines for i, c in enumerate(line.cells) if c)})
    if used == list(range(len(used))):
        return lines
    return [
        Line(line.number, tuple(map(line.cell, used[: bisect_left(used, len(line.cells))])))
        for line in lines
    ]


def _close_label(source: Source, lines: Sequence[Line], columns: Columns) -> None:
    """Text after the label in every row is another column; in some rows, a label's own comma."""
    after = columns.roles["label"] + 1
    if len(lines) > 1 and all(line.cell(after - 1) and line.cell(after) for line in lines):
        columns.open_label = False
        source.warn(lines[0].place, "columns after the label have no header and are left out")


def _refuse_several_songs(source: Source, lines: Sequence[Line], columns: Columns) -> None:
    named = [(line, song) for line in lines if (song := line.cell(columns.roles.get("song")))]
    for line, song in named:
        if song != named[0][1]:
            cause = f"{shown(song)} follows {shown(named[0][1])}, but a file must hold one song"
            raise source.error(line.place, cause)


def _refuse_mixed_marks(source: Source, lines: Sequence[Line], columns: Columns) -> None:
    """Beside 12.5, 1,234 may be a little over one second or over twenty minutes."""
    timed = [columns.roles.get(role) for role in ("start", "end", "duration")]
    cells = [(line, line.cell(column)) for line in lines for column in timed]
    for group, decimal in (",.", ".,"):
        others = [cell for _, cell in cells if re.fullmatch(rf"\d+[{decimal}]\d+", cell)]
        marked = [(line, cell) for line, cell in cells if group in cell]
        doubtful = all(re.fullmatch(rf"[1-9]\d?[{group}]\d{{3}}", cell) for _, cell in marked)
        if others and marked and doubtful:
            line, cell = marked[0]
            cause = f"{cell} is ambiguous beside {others[0]}; use one decimal mark and no grouping"
            raise source.error(line.place, cause)


def _row(source: Source, line: Line, columns: Columns, separator: str) -> Row:
    roles = columns.roles

    def cell(role: str) -> str:
        return line.cell(roles.get(role))

    def seconds(role: str) -> float:
        return number(source, line.place, role, cell(role)) * columns.units.get(role, 1)

    start, end = seconds("start"), None
    if cell("end"):
        end = seconds("end")
    elif cell("duration"):
        end = round(start + seconds("duration"), 9)
    label = cell("label")
    if columns.open_label:
        glue = {",": ", ", ";": "; "}.get(separator, " ")
        label = glue.join(filter(None, line.cells[roles["label"] :]))
    return Row(
        start,
        end,
        (unquoted(label) if separator == SPACES else label) or cell("value"),
        line.place,
        cell("name"),
        optional_number(source, line.place, "confidence", cell("confidence")),
        tuple(cell("alternatives").split("|")),
        semitones(source, line.place, cell("transposition")),
        cell("key"),
        cell("kind"),
    )
