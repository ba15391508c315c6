"""The form and the pieces as columns, in a table that has one row a section."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from msa_core.results.structure import Structure
from msa_host.annotations.levels import labels_over
from msa_host.annotations.rows import Row

# Each level's title, the coarsest first.
LEVEL_COLUMNS = {"pieces": "piece", "form": "form"}


def level_cells(structure: Structure) -> dict[str, tuple[str, ...]]:
    """By level, the label over each section; but not of a level that would be read back changed."""
    rows = [Row(each.start, each.end, each.label) for each in structure.sections]
    cells: dict[str, tuple[str, ...]] = {}
    for level in LEVEL_COLUMNS:
        regions = getattr(structure, level)
        if len(regions) > (level == "pieces"):
            tried = cells | {level: labels_over(regions, structure.sections)}
            read = [(e.start, e.end, e.label) for e in level_rows(rows, tried)[level]]
            if read == [(e.start, e.end, e.label) for e in regions]:
                cells = tried
    return cells


def level_rows(rows: Sequence[Row], cells: Mapping[str, Sequence[str]]) -> dict[str, list[Row]]:
    """A region for each run of one label within a piece. An empty cell means "as above"."""
    order = sorted(range(len(rows)), key=lambda index: rows[index].start)
    levels: dict[str, list[Row]] = {level: [] for level in LEVEL_COLUMNS if level in cells}
    for index in order:
        row, is_new = rows[index], False
        for level, regions in levels.items():
            label = cells[level][index]
            is_new = is_new or not regions or label not in ("", regions[-1].label)
            if is_new:
                regions.append(Row(row.start, row.end, label, row.place))
            else:
                regions[-1] = replace(regions[-1], end=row.end)
    return {level: regions for level, regions in levels.items() if any(cells[level])}


def levels_left_out(structure: Structure) -> list[str]:
    """Those that such a table does not hold. A lone piece divides nothing."""
    held = level_cells(structure)
    return [
        level
        for level in (*LEVEL_COLUMNS, "phrases")
        if len(getattr(structure, level)) > (level == "pieces") and level not in held
    ]
