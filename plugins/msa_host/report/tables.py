"""The tables of scores. One song gives plain values; several give means with their intervals."""

import math
from collections.abc import Mapping, Sequence

from msa_core.evaluation import (
    HEADLINE,
    MEASURES,
    Interval,
    mean_interval,
    paired_test,
    segment_statistics,
    summarise,
)
from msa_core.evaluation.measures import LOWER_IS_BETTER, STATISTICS
from msa_host.report.grid import MISSING, Cell, Grid, interval_text, number_text
from msa_host.report.inputs import SongReport, SystemResult, system_names

CEILING = "annotators (ceiling)"
INTERVAL_NOTE = "Means over songs, with 95 % confidence intervals (Student's t)."
SIGNIFICANT = 0.05

Summaries = Mapping[str, Mapping[str, Interval]]


def song_table(song: SongReport) -> str:
    return headline_grid([song]).text()


def folder_table(songs: Sequence[SongReport]) -> str:
    parts = [headline_grid(songs).text()]
    if len(songs) > 1:
        parts.append(INTERVAL_NOTE)
    if paired := paired_grid(songs):
        parts.append(f"\n{paired.text()}")
    return "\n".join(parts)


def headline_grid(songs: Sequence[SongReport]) -> Grid:
    """One row a system: the main scores, the number of sections and the run time."""
    summaries = _score_summaries(songs)
    keys = [key for key in HEADLINE if any(key in each for each in summaries.values())]
    columns = {MEASURES[key]: _score_cells(summaries, key, drawn=True) for key in keys}
    results = [results_of(songs, name) for name in summaries]
    if len(songs) > 1 and keys:
        counts = [summary[keys[0]].count if summary else 0 for summary in summaries.values()]
        columns = {"Songs": [Cell(str(count)) for count in counts], **columns}
    columns["Sections"] = [_section_count(each) for each in results]
    if any(result.seconds is not None for each in results for result in each):
        columns["Time (s)"] = [_seconds(each) for each in results]
    if len(songs) > 1 and any(result.error for each in results for result in each):
        columns["Failed"] = [Cell(str(sum(bool(r.error) for r in each))) for each in results]
    rows = zip(map(Cell, summaries), *columns.values(), strict=True)
    return Grid(["System", *columns], list(rows))


def measures_grid(songs: Sequence[SongReport]) -> Grid | None:
    """One row a measure and one column a system; None if nothing was scored."""
    summaries = _score_summaries(songs)
    if not any(summaries.values()):
        return None
    rows = [[Cell(title), *_score_cells(summaries, key)] for key, title in MEASURES.items()]
    return Grid(["Measure", *summaries], rows)


def statistics_grid(songs: Sequence[SongReport]) -> Grid:
    structures = {"reference": [each.structure for song in songs for each in song.references]}
    for name in system_names(songs):
        structures[name] = [each.structure for each in results_of(songs, name) if each.structure]
    summaries = {
        name: summarise([segment_statistics(structure.sections) for structure in each])
        for name, each in structures.items()
        if each
    }
    rows = [
        [Cell(title), *(Cell(_brief(each[key].mean)) for each in summaries.values())]
        for key, title in STATISTICS.items()
    ]
    return Grid(["Statistic", *summaries], rows)


def paired_grid(songs: Sequence[SongReport]) -> Grid | None:
    """The first system minus each other one, on the songs where both were scored."""
    first, *others = system_names(songs) or [""]
    rows = []
    for other in others:
        tests = [
            paired_test(scores_of(songs, first, k), scores_of(songs, other, k)) for k in HEADLINE
        ]
        if tests[0].difference.count > 1:
            cells = (
                Cell(
                    f"{interval_text(test.difference, '+.3f')} ({_p_text(test.p_value)})",
                    best=test.p_value < SIGNIFICANT,
                )
                for test in tests
            )
            rows.append([Cell(other), *cells])
    header = [f"Paired test: {first} minus", *(MEASURES[key] for key in HEADLINE)]
    return Grid(header, rows) if rows else None


def results_of(songs: Sequence[SongReport], system: str) -> list[SystemResult]:
    return [result for song in songs if (result := song.result_of(system))]


def scores_of(songs: Sequence[SongReport], system: str, key: str) -> list[float]:
    results = (song.result_of(system) for song in songs)
    return [result.scores.get(key, math.nan) if result else math.nan for result in results]


def _score_summaries(songs: Sequence[SongReport]) -> Summaries:
    summaries = {
        name: summarise([result.scores for result in results_of(songs, name)])
        for name in system_names(songs)
    }
    if ceilings := [song.ceiling for song in songs if song.ceiling]:
        summaries[CEILING] = summarise(ceilings)
    return summaries


def _score_cells(summaries: Summaries, key: str, *, drawn: bool = False) -> list[Cell]:
    means = {name: each[key].mean for name, each in summaries.items() if key in each}
    means.pop(CEILING, None)
    best = (min if key in LOWER_IS_BETTER else max)(means.values()) if len(means) > 1 else math.nan
    return [
        Cell(
            interval_text(each.get(key)), means.get(name) == best, each.get(key) if drawn else None
        )
        for name, each in summaries.items()
    ]


def _section_count(results: Sequence[SystemResult]) -> Cell:
    counts = [len(result.structure.sections) for result in results if result.structure]
    if not counts:
        return Cell("failed" if results else MISSING)
    return Cell(_brief(mean_interval(counts).mean))


def _seconds(results: Sequence[SystemResult]) -> Cell:
    times = (each.seconds for each in results if each.seconds is not None and not each.error)
    return Cell(number_text(mean_interval(times).mean, ".2f"))


def _brief(value: float) -> str:
    return number_text(value, ".1f").removesuffix(".0")


def _p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
