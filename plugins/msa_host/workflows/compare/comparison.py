"""Run every system on every song, and score the results."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from msa_core.errors import MsaError, warn
from msa_core.models import read_model
from msa_core.training.examples import model_without
from msa_host.audio import open_audio
from msa_host.workflows.compare import scoring, tasks
from msa_host.workflows.compare.song_files import SongFiles
from msa_host.workflows.compare.stored import StoredResults
from msa_host.workflows.runner import Outcome
from msa_host.workflows.runner.workers import Workers
from msa_host.workflows.scores import SongReport, SystemResult, noting_warnings
from msa_host.workflows.systems import System

_LEAST_PATIENCE_SECONDS = 120
_FEWEST_BYTES_A_SECOND = 8_000


def patience(sources: Sequence[SongFiles]) -> float:
    """A time limit that only a hung plugin reaches: two minutes, and half the longest song."""
    longest = 0.0
    for source in sources:
        with suppress(MsaError), open_audio(source.path) as stream:
            guess = source.path.stat().st_size / _FEWEST_BYTES_A_SECOND
            longest = max(longest, stream.stated_duration or guess)
    return round(_LEAST_PATIENCE_SECONDS + longest / 2)


def compare(
    sources: Sequence[SongFiles],
    systems: Sequence[System | StoredResults],
    stored_files: Mapping[str, Mapping[str, Path]],
    model: Path | None,
    workers: Workers,
    *,
    strict_ends: bool = False,
) -> list[SongReport]:
    """`model` is a model file, or a folder of fold models to cross-validate with.

    `stored_files` has the files of the stored results, by system and by song.
    """
    models = [
        model_without(source.path.stem, model) if model and model.is_dir() else model
        for source in sources
    ]
    for path in filter(None, dict.fromkeys(models)):
        read_model(path)
    plugins = [system for system in systems if isinstance(system, System)]
    work = [
        tasks.Task(_located(source), system, path and path.absolute())
        for source, path in zip(sources, models, strict=True)
        for system in plugins
    ]
    outcomes = iter(workers.map(tasks.analyse, work, "comparing"))
    unheard = [] if plugins else list(map(_located, sources))
    lengths = iter(workers.map(tasks.duration_of, unheard, "reading"))
    songs = []
    for source in sources:
        analysed = {system.name: next(outcomes) for system in plugins}
        with noting_warnings() as noted:
            duration = _duration(source, analysed, next(lengths, None))
            song = scoring.with_references(source, duration, strict_ends)
            results = [
                _result_of(system, analysed[system.name])
                if isinstance(system, System)
                else _read(system, stored_files[system.name].get(source.stem), duration)
                for system in systems
            ]
            results = [scoring.scored(result, song) for result in results]
            scoring.warn_of_own_results(song, results)
        songs.append(replace(song, systems=results, warnings=[*source.warnings, *noted]))
    return songs


def illustrated(
    songs: Sequence[SongReport], sources: Sequence[SongFiles], workers: Workers
) -> Iterator[SongReport]:
    """Each song as its own page needs it, in any order. A page can do without the pictures."""
    pairs = list(zip(songs, sources, strict=True))
    yield from (song for song, _ in pairs if song.duration == 0)
    pairs = [(song, _located(source)) for song, source in pairs if song.duration > 0]
    finished = workers.stream(tasks.illustrate, [source for _, source in pairs], "drawing")
    with closing(finished):
        for index, outcome in finished:
            song = pairs[index][0]
            if outcome.value is None:
                warn(f"the page of {song.name} has no novelty or thumbnail: {outcome.error}")
                yield song
            else:
                novelty, thumbnail, sound = outcome.value
                yield replace(song, novelty=novelty, thumbnail=thumbnail, sound=sound)


def _located(source: SongFiles) -> SongFiles:
    """A cluster's workers have another working folder."""
    return replace(source, path=source.path.absolute())


def _duration(
    source: SongFiles,
    analysed: Mapping[str, Outcome[tasks.Analysis]],
    measured: Outcome[float] | None,
) -> float:
    """As the plugins found it, or as it was `measured` because none was run."""
    if measured is None:
        return max((each.value.duration for each in analysed.values() if each.value), default=0.0)
    for message in measured.warnings:
        warn(message)
    if measured.error:
        warn(f"{source.name} cannot be played: {measured.error}")
    return measured.value or 0.0


def _result_of(system: System, outcome: Outcome[tasks.Analysis]) -> SystemResult:
    for message in outcome.warnings:
        warn(message)
    if outcome.value is None:
        return SystemResult(system.name, error=outcome.error, remark=system.remark)
    found = outcome.value
    return SystemResult(system.name, found.structure, found.seconds, remark=system.remark)


def _read(system: StoredResults, file: Path | None, duration: float) -> SystemResult:
    result = SystemResult(system.name, remark=system.remark)
    try:
        return replace(result, structure=system.structure(file, duration or None))
    except MsaError as error:
        return replace(result, error=str(error))
