"""Write lab files, Audacity labels and the three kinds of CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from msa_core.results.annotation import Annotation, Document
from msa_core.results.structure import Structure
from msa_host.annotations.numbers import time_text
from msa_host.annotations.rows import Entry, level_entries, part_numbers, section_entries
from msa_host.annotations.tables.level_columns import LEVEL_COLUMNS, level_cells
from msa_host.annotations.tables.splitting import FORMULA, literal_column

ALWAYS = ("start", "end", "label")
WHERE_USED = (
    *("name", "confidence", "alternatives", "transposition", "level", "annotator"),
    *("key", "kind", "form", "piece"),
)
LEVEL_NAMES = {"sections": "section", "phrases": "phrase", "form": "form", "pieces": "piece"}
BREAKS = re.compile(r"[\x00-\x1f\x85\u2028\u2029]+")


def lab_text(document: Document) -> str:
    entries = section_entries(document.annotations[0])
    cells = literal_column([BREAKS.sub(" ", entry.label) for entry in entries])
    return "".join(
        f"{time_text(entry.start)}\t{time_text(entry.end)}\t{cell}\n"
        for entry, cell in zip(entries, cells, strict=True)
    )


def csv_text(document: Document) -> str:
    records = []
    names = [annotation.annotator for annotation in document.annotations]
    if len(set(names)) < len(names):
        names = [f"{name} {number}".strip() for number, name in enumerate(names, start=1)]
    tracks = [level_entries(annotation) for annotation in document.annotations]
    has_levels = any(len(levels) > 1 for levels in tracks)
    for name, levels in zip(names, tracks, strict=True):
        records += [
            {
                **_record(entry),
                "level": LEVEL_NAMES[level] * has_levels,
                "annotator": guarded(name),
            }
            for level, entries in levels.items()
            for entry in entries
        ]
    return _records_text(records)


def section_csv_text(structure: Structure) -> str:
    """One row a section, as a spreadsheet or a script expects of a result."""
    records = list(map(_record, section_entries(Annotation(structure))))
    for level, cells in level_cells(structure).items():
        for record, cell in zip(records, cells, strict=True):
            record[LEVEL_COLUMNS[level]] = guarded(cell)
    return _records_text(records)


def _records_text(records: Sequence[dict[str, str]]) -> str:
    titles = [*ALWAYS, *(title for title in WHERE_USED if any(e.get(title) for e in records))]
    return table_text([titles, *([record[title] for title in titles] for record in records)])


def visualiser_csv_text(document: Document) -> str:
    """As Sonic Visualiser exports regions: time, value, duration, label."""
    return table_text(
        (time, value, length, label) for time, length, value, label in _regions(document, 0)
    )


def annotator_csv_text(document: Document) -> str:
    """As Sonic Annotator writes regions: time, duration, value, label."""
    return table_text(_regions(document, 1))


def _regions(document: Document, first_value: int) -> list[tuple[str, str, str, str]]:
    entries = section_entries(document.annotations[0])
    values = part_numbers(entries, first_value)
    return [
        (f"{e.start:.9f}", f"{e.end - e.start:.9f}", str(values[e.label]), guarded(e.label))
        for e in entries
    ]


def _record(entry: Entry) -> dict[str, str]:
    return {
        "start": time_text(entry.start),
        "end": time_text(entry.end),
        "label": guarded(entry.label),
        "name": guarded(entry.name),
        "confidence": "" if entry.confidence is None else repr(entry.confidence),
        "alternatives": guarded("|".join(entry.alternatives)),
        "transposition": str(entry.transposition or ""),
        "key": guarded(entry.key),
        "kind": guarded(entry.kind),
    }


def guarded(text: str) -> str:
    """A cell of free text. The apostrophe keeps a spreadsheet from running it as a formula."""
    text = BREAKS.sub(" ", text)
    return f"'{text}" if FORMULA.match(text) else text


def table_text(rows: Iterable[Sequence[str]], line_end: str = "\n") -> str:
    text = io.StringIO()
    plain = csv.writer(text, lineterminator=line_end)
    quoted = csv.writer(text, lineterminator=line_end, quoting=csv.QUOTE_ALL)
    for row in rows:
        # Where a spreadsheet splits at semicolons, an unquoted one could start a formula.
        (quoted if any(";" in cell for cell in row) else plain).writerow(row)
    return text.getvalue()
