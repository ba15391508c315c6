"""Score annotation files against reference files, singly or by the folder."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from tqdm import tqdm

from msa_core.errors import MsaError, warn
from msa_core.results.annotation import Annotation, Document
from msa_core.results.structure import Structure
from msa_host.annotations.finding import annotations_by_song, paired
from msa_host.annotations.reading import AnnotationFile
from msa_host.annotations.references import duration_beside, open_reference, reference_document
from msa_host.workflows.own_results import AGREEMENT_ONLY, PASSED_OVER, OwnResults
from msa_host.workflows.scores import (
    BEST,
    SECTIONS,
    SongReport,
    SystemResult,
    noting_warnings,
    warn_if_lengths_disagree,
)

NAMES_LISTED = 3


@dataclass(frozen=True)
class Options:
    """How to score. A layer is a level, or the title or number of one of a file's layers."""

    strict_ends: bool = False
    reference_layer: str | None = None
    estimate_layer: str | None = None
    encoding: str | None = None


@dataclass
class Scored:
    """`failures` has a line for each file of a corpus that could not be read.

    `warnings` are those that concern no one song.
    """

    is_corpus: bool
    files: list[Path]
    songs: list[SongReport] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def score_files(references: Sequence[Path], estimates: Sequence[Path], options: Options) -> Scored:
    """One reference an annotator and one estimate a system: all files, or all folders."""
    references = list({path.resolve(): path for path in references}.values())
    paths = [*references, *estimates]
    if missing := [path for path in paths if not path.exists()]:
        raise MsaError(f"cannot read {missing[0]}: no such file or folder")
    systems = dict(zip(_system_names(estimates), estimates, strict=True))
    folders = [path for path in paths if path.is_dir()]
    if len(folders) == len(paths):
        return _score_folders(references, systems, options)
    if folders:
        file = next(path for path in paths if path not in folders)
        raise MsaError(f"{folders[0]} is a folder and {file} is a file; give all of one kind")
    ours = OwnResults()
    with noting_warnings() as noted:
        if any(map(ours.is_unedited, references)):
            ours.warn(AGREEMENT_ONLY)
    song = _score_song(references[0].stem, references, systems, options, len(systems))
    song = replace(song, warnings=[*noted, *song.warnings])
    if errors := [result.error for result in song.systems if result.error]:
        raise MsaError(errors[0])
    return Scored(is_corpus=False, files=paths, songs=[song])


def _system_names(estimates: Sequence[Path]) -> list[str]:
    """The shortest way to call them that tells them apart."""
    for names in ([path.absolute().name for path in estimates], list(map(str, estimates))):
        if len(set(names)) == len(names):
            return names
    return [f"{path} ({number})" for number, path in enumerate(estimates, start=1)]


def _score_folders(
    references: Sequence[Path], systems: Mapping[str, Path], options: Options
) -> Scored:
    with noting_warnings() as noted:
        annotated = _reference_files(references)
        found: dict[str, dict[str, Path]] = {}
        scored = Scored(True, [path for paths in annotated.values() for path in paths])
        for system, folder in systems.items():
            files = annotations_by_song(folder)
            pairs = paired(annotated, files, folder)
            if not pairs:
                raise MsaError(
                    f"no annotation file in {folder} has the name of one in {references[0]}"
                )
            _warn_unpaired(set(annotated) - set(pairs), f"no estimate in {folder}")
            _warn_unpaired(set(files) - set(pairs.values()), f"no reference in {references[0]}")
            found[system] = {song: files[stem][0] for song, stem in pairs.items()}
            scored.files += [path for paths in files.values() for path in paths]
    scored.warnings = noted

    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    for stem in tqdm(sorted(annotated), unit="", leave=False, disable=not on_terminal):
        estimates = {system: each[stem] for system, each in found.items() if stem in each}
        if not estimates:
            continue
        try:
            song = _score_song(stem, annotated[stem], estimates, options, len(systems))
        except MsaError as error:
            scored.failures.append(str(error))
            continue
        scored.songs.append(song)
        scored.failures += [result.error for result in song.systems if result.error]
    return scored


def _reference_files(folders: Sequence[Path]) -> dict[str, list[Path]]:
    """Each song's files. Unedited results count only in a folder that holds nothing else."""
    annotated: dict[str, list[Path]] = {}
    for folder in folders:
        ours = OwnResults()
        files = annotations_by_song(folder, ours.is_unedited)
        ours.warn(PASSED_OVER if files else AGREEMENT_ONLY)
        files = files or annotations_by_song(folder)
        songs = {stem: song for song, stem in paired(annotated, files, folder).items()}
        for stem, paths in files.items():
            annotated.setdefault(songs.get(stem, stem), []).extend(paths)
    return annotated


def _warn_unpaired(stems: set[str], cause: str) -> None:
    if stems:
        listed = ", ".join(sorted(stems)[:NAMES_LISTED]) + ", ..." * (len(stems) > NAMES_LISTED)
        warn(f"{len(stems)} not scored, having {cause}: {listed}")


def _score_song(
    name: str,
    references: Sequence[Path],
    estimates: Mapping[str, Path],
    options: Options,
    system_count: int,
) -> SongReport:
    """A lone system gets the level that suits it, as in Peiszer et al.; rivals all get the same."""
    with noting_warnings() as noted:
        song = _read_and_scored(name, references, estimates, options, system_count == 1)
    return replace(song, warnings=noted)


def _read_and_scored(
    name: str,
    references: Sequence[Path],
    estimates: Mapping[str, Path],
    options: Options,
    takes_best_level: bool,
) -> SongReport:
    files: dict[str, AnnotationFile] = {}
    results: dict[str, SystemResult] = {}
    opened = [
        open_reference(path, options.reference_layer, options.encoding) for path in references
    ]
    for system, path in estimates.items():
        try:
            files[system] = AnnotationFile.read(path, options.encoding).chosen(
                options.estimate_layer
            )
        except MsaError as error:
            results[system] = SystemResult(system, error=str(error))
    truth = _truth(opened, list(files.values()))
    song = SongReport(
        name,
        truth.end,
        (),
        truth.annotations,
        strict_ends=options.strict_ends,
        level=options.reference_layer or SECTIONS,
        reference_files=references,
    )
    if takes_best_level and song.has_levels:
        song = replace(song, level=BEST)
    for system, file in files.items():
        try:
            results[system] = _score_estimate(system, file, song)
        except MsaError as error:
            results[system] = SystemResult(system, error=str(error))
    return replace(song, systems=[results[system] for system in estimates])


def _truth(references: Sequence[AnnotationFile], estimates: Sequence[AnnotationFile]) -> Document:
    """A reference with no end runs to another's, or else to that of the longest estimate."""
    annotated, estimated = (
        max(filter(None, (file.stated_end for file in side)), default=None)
        for side in (references, estimates)
    )
    annotations: list[Annotation] = []
    for file in references:
        duration = duration_beside(file, (annotated or estimated) if file.is_open else estimated)
        annotations += reference_document(file, duration).annotations
        if duration and file.is_open:
            file.warn_if_misfit(duration)
    return Document(tuple(annotations))


def estimate_in(document: Document, path: str, end: float | None) -> Structure:
    """What is scored of a system's file. `end` is that of the recording, or of its reference."""
    structure = document.annotations[0].structure
    if len(document.annotations) > 1:
        warn(f"{path} holds {len(document.annotations)} annotations; the first is scored")
    if not structure.sections:
        warn(f"{path} holds no sections; it is scored as one section")
    elif end:
        warn_if_lengths_disagree(path, document.end, end)
    return structure


def _score_estimate(system: str, file: AnnotationFile, song: SongReport) -> SystemResult:
    path = file.source.name
    structure = estimate_in(file.document(song.duration), path, song.duration)
    try:
        return song.score(SystemResult(system, structure))
    except MsaError as error:
        raise MsaError(f"cannot score {path}: {error}") from error
