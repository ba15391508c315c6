"""Score a song's results, and warn of a reference that should be doubted."""

from collections.abc import Sequence
from dataclasses import replace

from msa_core.errors import MsaError, warn
from msa_core.naming.vocabulary import OTHER, standard_name
from msa_core.results.annotation import Annotation, Document
from msa_core.results.structure import SILENCE, Structure
from msa_host.annotations.rows import OUR_RESULT
from msa_host.workflows.compare.song_files import SongFiles
from msa_host.workflows.scores import (
    NAME_ACCURACY,
    SECTIONS,
    SLACK_SECONDS,
    SUSPECT_RATIO,
    SongReport,
    SystemResult,
    warn_if_lengths_disagree,
    warn_if_partial,
)


def with_references(source: SongFiles, duration: float, strict_ends: bool) -> SongReport:
    references: tuple[Annotation, ...] = ()
    try:
        references = source.references(duration or None)
    except MsaError as error:
        warn(f"{source.name} is not scored: {error}")
    song = SongReport(
        source.name,
        duration,
        (),
        references,
        None if source.is_chroma else source.path,
        strict_ends=strict_ends,
        level=source.reference_layer or SECTIONS,
        reference_files=source.reference_files,
    )
    for who, reference in zip(song.annotators, references, strict=True):
        if duration:
            _warn_if_misfit(reference, song, f" ({who})" * (len(references) > 1))
    return song


def _warn_if_misfit(reference: Annotation, song: SongReport, who: str) -> None:
    end, name = Document((reference,)).end, f"the reference of {song.name}{who}"
    if max(end, song.duration) > SUSPECT_RATIO * min(end, song.duration):
        warn_if_lengths_disagree(song.name + who, song.duration, end)
    elif end > song.duration + SLACK_SECONDS:
        cause = f"{name} runs to {end:.0f} s, but the recording lasts {song.duration:.0f} s"
        warn(f"{cause}; is it of another recording?")
    else:
        warn_if_partial(name, reference.structure.sections, song.duration)


def scored(result: SystemResult, song: SongReport) -> SystemResult:
    structure = result.structure
    if structure is None or not song.references:
        return result
    try:
        result = song.score(result)
    except MsaError as error:
        warn(f"{result.name} is not scored on {song.name}: {error}")
        return result
    gives_names = OTHER in structure.names or _has_known_names(structure)
    if not (gives_names and all(_has_known_names(each.structure) for each in song.references)):
        return result
    return replace(result, scores={**result.scores, NAME_ACCURACY: result.scores["label_accuracy"]})


def warn_of_own_results(song: SongReport, results: Sequence[SystemResult]) -> None:
    for reference in song.references:
        same = [
            r.name for r in results if r.structure and _is_same(reference.structure, r.structure)
        ]
        if same:
            cause = f"has the very boundaries of {' and '.join(same)}"
        elif reference.annotator.startswith(OUR_RESULT):
            cause = f"names {reference.annotator} as its annotator"
        else:
            continue
        warn(f"the reference of {song.name} {cause}; is it that system's result?")


def _is_same(reference: Structure, found: Structure) -> bool:
    """No person finds every boundary to the millisecond."""
    one, other = ([each.start for each in side.sections] for side in (reference, found))
    if len(one) != len(other) or len(one) < 3:
        return False
    return all(abs(a - b) < 0.001 for a, b in zip(one, other, strict=True))


def _has_known_names(structure: Structure) -> bool:
    labels = structure.names or [section.label for section in structure.sections]
    return any(standard_name(label) not in (OTHER, SILENCE) for label in labels)
