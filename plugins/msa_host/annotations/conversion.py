"""Convert an annotation file, with a warning of whatever is left behind."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from msa_core.errors import MsaError, warn
from msa_core.results import Document
from msa_host.annotations.levels import LAYERS, lanes_of
from msa_host.annotations.losses import losses
from msa_host.annotations.reading import AnnotationFile
from msa_host.annotations.session import SESSION, is_session, write_session
from msa_host.annotations.source import shown
from msa_host.annotations.svl import USUAL_SAMPLE_RATE
from msa_host.annotations.writing import FORMATS, output_format, write_document
from msa_host.files import check_output


def convert(
    source: Path,
    target: Path,
    *,
    format: str | None = None,
    layer: str | None = None,
    annotator: str | None = None,
    audio: Path | None = None,
    duration: float | None = None,
    sample_rate: float | None = None,
    encoding: str | None = None,
) -> None:
    inputs = [source, *([audio] if audio else [])]
    check_output(target, inputs=inputs)
    as_session = is_session(target, format)
    name = SESSION if as_session else output_format(target, format).name
    if audio:
        length, rate = _measured(audio)
        duration, sample_rate = duration or length, sample_rate or rate
    elif as_session:
        raise MsaError("a Sonic Visualiser session needs its recording: add --audio FILE")

    file = AnnotationFile.read(source, encoding, audio)
    file = selected(file, annotator, layer, holds_several(name))
    duration = duration or duration_of_last_track(file)
    document = file.checked_document(duration)
    if not any(each.structure.sections or each.structure.phrases for each in document.annotations):
        warn(f"{source} holds no sections")
    if sample_rate:
        document = replace(document, sample_rate=max(1, round(sample_rate)))
    if audio and as_session:
        document, duration = replace(document, sample_rate=round(rate)), length
    write_converted(target, document, name, audio, duration, inputs)


def holds_several(format: str) -> bool:
    """Whether the format of this name can hold more than one annotation."""
    return format in (SESSION, "csv", "jams", "json")


def write_converted(
    target: Path,
    document: Document,
    format: str,
    audio: Path | None,
    duration: float | None,
    inputs: Sequence[Path],
) -> None:
    """A session needs `audio`, its `duration` and the document's sample rate."""
    chosen = FORMATS["svl" if format == SESSION else format]
    complete = replace(document, duration=duration or document.duration)
    if audio and format == SESSION:
        rate, lanes = document.sample_rate or USUAL_SAMPLE_RATE, lanes_of(document.annotations)
        write_session(target, audio, rate, duration or 0, lanes, inputs)
        # A session has a pane for each layer of each annotation.
        in_panes = (
            *(f"the {each}" for each in LAYERS.values()),
            "all but the first",
            "the recording's",
        )
        lost = [each for each in losses(document, chosen) if not each.startswith(in_panes)]
    else:
        lost = losses(document, chosen)
        write_document(target, complete, format=chosen.name, inputs=inputs)
    if lost:
        warn(f"left out of {target}: {'; '.join(lost)}")
    if chosen.name == "svl" and not document.sample_rate:
        warn(
            f"{target} lines up only with audio at {USUAL_SAMPLE_RATE} Hz; "
            "for another rate add --audio FILE or --sample-rate HZ"
        )


def duration_of_last_track(file: AnnotationFile) -> float | None:
    """That of the recording beside a CUE sheet, whose last track would otherwise be lost."""
    from msa_host.audio import AUDIO_SUFFIXES

    if not (file.is_open and file.rows and file.rows[-1].is_track):
        return None
    if named := file.sheet.recording:
        for path in (named, *map(named.with_suffix, sorted(AUDIO_SUFFIXES))):
            if os.path.isfile(path) and path.suffix.lower() in AUDIO_SUFFIXES:
                return _measured(path)[0]
    cause = f"the last track, {shown(file.rows[-1].label)}, ends with the recording"
    raise file.source.error("", f"{cause}; add --audio FILE or --duration SECONDS")


def _measured(audio: Path) -> tuple[float, float]:
    """Duration and sample rate. Headers can be wrong, so the audio is decoded."""
    from msa_host.audio import open_audio

    with open_audio(audio) as stream:
        return sum(map(len, stream.blocks())) / stream.sample_rate, stream.sample_rate


def selected(
    file: AnnotationFile, who: str | None, layer: str | None, keeps_all: bool
) -> AnnotationFile:
    sheet = file.sheet
    if who is not None:
        named = [each for each in sheet.tracks if each.annotator == who]
        numbered = [each for n, each in enumerate(sheet.tracks, start=1) if str(n) == who]
        if not named + numbered:
            known = (
                f"{n} {each.annotator}".strip() for n, each in enumerate(sheet.tracks, start=1)
            )
            raise MsaError(f"{file.source.name} has no annotator '{who}', only: {', '.join(known)}")
        sheet = replace(sheet, tracks=named or numbered, ranked=[])
    elif keeps_all and layer is None:
        sheet = replace(sheet, tracks=sheet.ranked or sheet.tracks, ranked=[])
    return replace(file, sheet=sheet).chosen(layer)
