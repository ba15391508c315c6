"""Every score of some songs, as tables for a terminal or as JSON."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, is_dataclass
from typing import Any

from msa_core.evaluation import (
    MEASURES,
    name_recovery,
    paired_test,
    segment_statistics,
    summarise,
)
from msa_host.report.grid import Cell, Grid, interval_text
from msa_host.report.inputs import SongReport, SystemResult, system_names
from msa_host.report.tables import (
    INTERVAL_NOTE,
    measures_grid,
    paired_grid,
    results_of,
    scores_of,
    statistics_grid,
)

FORMAT = {"format": "msa-vamp-scores", "version": 1}
LABELS_SHOWN = 15


def scores_text(songs: Sequence[SongReport]) -> str:
    grids = [
        measures_grid(songs),
        _recovery_grid(songs),
        statistics_grid(songs),
        paired_grid(songs),
    ]
    parts = [grid.text() for grid in grids if grid]
    if len(songs) > 1:
        counts = {
            name: sum(not r.error for r in results_of(songs, name)) for name in system_names(songs)
        }
        scored = ", ".join(f"{count} of {name}" for name, count in counts.items())
        parts.insert(0, f"Songs scored: {scored}. {INTERVAL_NOTE}")
    return "\n\n".join(parts)


def scores_json(songs: Sequence[SongReport], failures: Sequence[str], *, corpus: bool) -> str:
    """One file against another gives its scores at the top; all else is listed by system."""
    content: dict[str, Any]
    if not corpus and len(songs[0].systems) == 1:
        content = {**_result(songs[0], songs[0].systems[0]), **_references(songs[0])}
    else:
        first, *others = systems = system_names(songs)
        content = {
            "summary": {s: summarise([r.scores for r in results_of(songs, s)]) for s in systems},
            "paired_tests": {
                other: {
                    key: paired_test(scores_of(songs, first, key), scores_of(songs, other, key))
                    for key in MEASURES
                }
                for other in others
            },
            "label_recovery": {name: summarise(_recoveries(songs, name)) for name in systems},
            "agreement": summarise([song.ceiling for song in songs if song.ceiling]) or None,
            "songs": {
                song.name: {
                    "systems": {result.name: _result(song, result) for result in song.systems},
                    **_references(song),
                }
                for song in songs
            },
            "failures": list(failures),
        }
    return json.dumps(_plain({**FORMAT, **content}), indent=2, allow_nan=False)


def _result(song: SongReport, result: SystemResult) -> dict[str, Any]:
    if result.structure is None:
        return {"error": result.error}
    return {
        "scores": result.scores,
        "label_recovery": name_recovery(song.references, result.structure),
        "statistics": segment_statistics(result.structure.sections),
    }


def _references(song: SongReport) -> dict[str, Any]:
    statistics = [segment_statistics(each.structure.sections) for each in song.references]
    return {"reference_statistics": statistics, "agreement": song.ceiling}


def _recoveries(songs: Sequence[SongReport], system: str) -> list[dict[str, float]]:
    return [
        name_recovery(song.references, result.structure)
        for song in songs
        if (result := song.result_of(system)) and result.structure
    ]


def _recovery_grid(songs: Sequence[SongReport]) -> Grid | None:
    """The labels that occur in the most songs come first."""
    summaries = {name: summarise(_recoveries(songs, name)) for name in system_names(songs)}
    counts = {label: each.count for s in summaries.values() for label, each in s.items()}
    labels = sorted(counts, key=lambda label: -counts[label])[:LABELS_SHOWN]
    rows = [
        [Cell(label), *(Cell(interval_text(each.get(label))) for each in summaries.values())]
        for label in labels
    ]
    title = f"Recovery of {len(labels)} of {len(counts)} labels"
    header = [title if len(labels) < len(counts) else "Recovery of label", *summaries]
    return Grid(header, rows) if rows else None


def _plain(value: Any) -> Any:
    """JSON has no NaN, so an undefined number becomes null."""
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return None if isinstance(value, float) and math.isnan(value) else value
