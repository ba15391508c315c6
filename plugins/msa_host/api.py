"""msa-vamp from Python: analyse a recording, read and write annotations, and score a result.

Times are in seconds, and results are frozen dataclasses. Bad input raises `MsaError`; what the
work survives, such as a truncated file, is an `MsaWarning`.
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, overload

from numpy.typing import ArrayLike

from msa_core.alignment.carrying import carry_annotation
from msa_core.alignment.method import align as align_notes
from msa_core.alignment.notes import BANKS as NOTE_BANKS
from msa_core.alignment.notes import Notes, notes_of
from msa_core.alignment.passage import check_passage, find_passage
from msa_core.errors import MsaError, MsaWarning
from msa_core.features.recording import Features
from msa_core.models import Models
from msa_core.results import (
    Activations,
    Alignment,
    Annotation,
    Beats,
    Boundary,
    ChartRow,
    Content,
    Document,
    FitnessMatrix,
    Join,
    Keys,
    Loop,
    Novelty,
    Occurrence,
    Remix,
    Repetition,
    Run,
    Section,
    Structure,
    Summary,
    Thumbnail,
    Voice,
)
from msa_core.segmenters.hints import Hints
from msa_host.annotations import read_document, read_structure, write_document, write_structure
from msa_host.annotations.beat_files import read_beat_file
from msa_host.annotations.reading import AnnotationFile
from msa_host.annotations.references import duration_beside, open_reference, reference_document
from msa_host.arguments import checks_arguments, described
from msa_host.audio import AudioStream, BinaryFile, array_stream, open_audio, open_binary_file
from msa_host.excerpts import write_excerpts
from msa_host.exports import find_export
from msa_host.exports.chart import CHART_PLUGINS, rows_of
from msa_host.exports.known import export_known
from msa_host.exports.recording import Recording, Subject, plugins_beside_form
from msa_host.files import PathLike, forcing
from msa_host.methods import DEFAULT_METHOD, segmenter_named
from msa_host.vamp import libraries, running, uninstalled
from msa_host.vamp.libraries import Key
from msa_host.vamp.results import Feature, OutputInfo, PluginInfo, PluginResult
from msa_host.workflows.split import Splitter, gaps_of
from msa_vamp import catalogue

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Activations",
    "Alignment",
    "Annotation",
    "Beats",
    "Boundary",
    "ChartRow",
    "Content",
    "Document",
    "Feature",
    "Features",
    "FitnessMatrix",
    "Hints",
    "Join",
    "Keys",
    "Loop",
    "MsaError",
    "MsaWarning",
    "Novelty",
    "Occurrence",
    "OutputInfo",
    "PluginInfo",
    "PluginResult",
    "Remix",
    "Repetition",
    "Run",
    "Section",
    "Structure",
    "Summary",
    "Thumbnail",
    "Voice",
    "activations",
    "align",
    "analyse",
    "carry",
    "chart",
    "describe_plugin",
    "evaluate",
    "export",
    "find",
    "list_plugins",
    "loops",
    "read_annotation",
    "read_document",
    "remix",
    "run_plugin",
    "segment",
    "split",
    "write_annotation",
    "write_excerpts",
]

Audio = PathLike | BinaryFile | ArrayLike
Parameters = Mapping[str, float | str]
Part = str | Section | tuple[float, float]
Parts = Part | Sequence[Part]
AnnotationLike = Structure | Annotation | Document | Sequence[Section]


@checks_arguments
def segment(
    audio: Audio | Features,
    sample_rate: float | None = None,
    *,
    method: str = DEFAULT_METHOD,
    parameters: Parameters | None = None,
    hints: Hints | None = None,
    beats: Beats | PathLike | None = None,
    model: PathLike | None = None,
) -> Structure:
    """Find the sections of a recording, which of them repeat, and their names.

    Args:
        audio: A file's name, a file open for binary reading, samples shaped (samples,) or
            (samples, channels), or `Features`. Integers are scaled by the range of their type.
        sample_rate: In Hz; for samples only.
        method: A segmenter's identifier, or its last word ("fitness", "cluster", "states").
        parameters: A number, or the name of a choice, by the parameter's identifier.
        hints: Boundaries or groups that are already known.
        beats: Corrected beats, or a file of them, to count by. Their `places` may be left out.
        model: A file from `msa train`. By default that of MSA_VAMP_MODEL, or else ours.

    Returns:
        Contiguous sections from 0 to the end of the audio; none if there are no samples.

    Example:
        >>> [section.label for section in segment("song.wav").sections]
        ['A', 'B', 'A', 'B', 'C', 'B']
    """
    structure: Structure = analyse(
        segmenter_named(method),
        audio,
        sample_rate,
        parameters=parameters,
        hints=hints,
        beats=beats,
        model=model,
    )
    return structure


class _Options(TypedDict, total=False):
    parameters: Parameters | None
    hints: Hints | None
    beats: Beats | PathLike | None
    model: PathLike | None


@overload
def analyse(
    plugin: Literal["segmenter", "segmenter-fitness", "segmenter-cluster", "segmenter-states"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> Structure: ...
@overload
def analyse(
    plugin: Literal["repeats"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> tuple[Section, ...]: ...
@overload
def analyse(
    plugin: Literal["novelty"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> Novelty: ...
@overload
def analyse(
    plugin: Literal["thumbnail"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> Thumbnail: ...
@overload
def analyse(
    plugin: Literal["summary"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> Summary: ...
@overload
def analyse(
    plugin: Literal["beats"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> Beats: ...
@overload
def analyse(
    plugin: Literal["voice"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> Voice: ...
@overload
def analyse(
    plugin: Literal["passage"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> tuple[Occurrence, ...]: ...
@overload
def analyse(
    plugin: Literal["content"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> Content: ...
@overload
def analyse(
    plugin: Literal["key"],
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> Keys: ...
@overload
def analyse(
    plugin: str,
    audio: Audio | Features,
    sample_rate: float | None = ...,
    **options: Unpack[_Options],
) -> Any: ...
@checks_arguments
def analyse(
    plugin: str,
    audio: Audio | Features,
    sample_rate: float | None = None,
    *,
    parameters: Parameters | None = None,
    hints: Hints | None = None,
    beats: Beats | PathLike | None = None,
    model: PathLike | None = None,
) -> Any:
    """Run one of our plugins, and give its whole result.

    Args:
        plugin: Its identifier, such as "thumbnail"; `list_plugins` has them after "msa-vamp:".
        audio, sample_rate, parameters, hints, beats, model: As for `segment`.

    Returns:
        A `Structure` from a segmenter, a tuple of `Section` from "repeats" and of `Occurrence`
        from "passage", and from any other plugin the type of its name, such as `Thumbnail`.

    Example:
        >>> analyse("thumbnail", "song.wav", parameters={"min-length": 10}).excerpt.label
        'thumbnail'
    """
    chosen = catalogue.find(plugin)
    banks = chosen.banks_for(parameters)
    models = Models.of(model)  # a bad file is refused before the audio is read
    known = _beats(beats)
    if not isinstance(audio, Features):
        with _opened(audio, sample_rate) as stream:
            audio = stream.features(banks)
    if known:
        from msa_core.beats import with_beats

        audio = with_beats(audio, known)
    return chosen.run(audio, parameters, hints=hints, model=models)


@checks_arguments
def activations(
    audio: Audio | Features,
    sample_rate: float | None = None,
    *,
    parameters: Parameters | None = None,
    hints: Hints | None = None,
    model: PathLike | None = None,
) -> Activations:
    """What the default segmenter's networks make of each beat, before any section is chosen.

    Args:
        audio, sample_rate, parameters, hints, model: As for `segment`. Of the parameters and the
            hints, only what tells an album's pieces apart has a bearing.

    Returns:
        `times`, and for each the probability of a `boundary`, those of the `names`, and the
        `embeddings`. They are empty for sound that is too short or too even to have a form.

    Example:
        >>> activations("song.wav").vocabulary[:2]
        ('intro', 'verse')
    """
    from msa_core.segmenters import learned

    plugin, models = catalogue.find(DEFAULT_METHOD), Models.of(model)
    pieces = plugin.values(parameters)["pieces"]
    if not isinstance(audio, Features):
        with _opened(audio, sample_rate) as stream:
            audio = stream.features(plugin.banks_for(parameters))
    return learned.activations(audio, pieces=pieces, hints=hints, model=models)


@checks_arguments
def chart(
    audio: Audio,
    sample_rate: float | None = None,
    *,
    form: AnnotationLike | None = None,
    layer: str | None = None,
    parameters: Parameters | None = None,
    beats: Beats | PathLike | None = None,
    model: PathLike | None = None,
) -> tuple[ChartRow, ...]:
    """Count the form in bars, as `msa chart` does.

    Args:
        audio, sample_rate, parameters, beats, model: As for `segment`, but `Features` will not do.
        form: A structure that is already known; by default the segmenter finds it.
        layer: As for `export`; by default the form.

    Returns:
        A row for each region that is music, in the order of time.

    Example:
        >>> [row.bars for row in chart("song.wav")]
        [8, 8, 8, 8, 8, 8]
    """
    subject = _subject(audio, sample_rate, CHART_PLUGINS, form, parameters, beats, model)
    return rows_of(replace(subject, layer=layer))


@checks_arguments
def remix(
    audio: Audio,
    sample_rate: float | None = None,
    *,
    length: float | None = None,
    exact: bool = False,
    keep: Parts = (),
    drop: Parts = (),
    order: Parts = (),
    variant: int = 0,
    output: PathLike | None = None,
    force: bool = False,
    form: AnnotationLike | None = None,
    parameters: Parameters | None = None,
    beats: Beats | PathLike | None = None,
    model: PathLike | None = None,
) -> Remix:
    """Make a recording shorter or longer, or leave parts out, as `msa remix` does.

    Args:
        audio, sample_rate, form, parameters, beats, model: As for `chart`.
        length: In seconds. The edit is no longer, and at most 2.5 s shorter.
        exact: Meet the length to the sample.
        keep, drop, order: Parts to play whole, to leave out, or to play in this order. Each is a
            name ("chorus"), a region ("verse 2"), "singing", a `Section`, or a start and an end.
        variant: 0 is the best edit, 1 the next that differs, and so on.
        output: A file to write: audio, .edl, .html or labels.
        force: As for `export`.

    Returns:
        The spans that are played and their joins. Each of its `faults` is also a warning.

    Example:
        >>> 61.5 < remix("song.wav", length=64.5).duration <= 64.5
        True
    """
    from msa_core.edits import Wishes
    from msa_host.workflows import edits

    wishes = Wishes(length, exact, _parts(keep), _parts(drop), _parts(order), variant)
    inputs = _edit_inputs(audio, beats, model, output, edits.REMIX_SUFFIXES)
    subject = _subject(audio, sample_rate, edits.PLUGINS, form, parameters, beats, model)
    editor = edits.Editor(subject, inputs)
    edit = editor.remix(wishes)
    if output is not None:
        with forcing(force):
            editor.write_remix(Path(output), edit)
    return edit


@checks_arguments
def loops(
    audio: Audio,
    sample_rate: float | None = None,
    *,
    region: Part | None = None,
    output: PathLike | None = None,
    whole: bool = False,
    force: bool = False,
    form: AnnotationLike | None = None,
    parameters: Parameters | None = None,
    beats: Beats | PathLike | None = None,
    model: PathLike | None = None,
) -> tuple[Loop, ...]:
    """Find the spans that loop without a seam, as `msa loop` does.

    Args:
        audio, sample_rate, form, parameters, beats, model: As for `chart`.
        region: A part to loop, as `remix` takes them; by default long loops are sought.
        output: A file to write: audio with the best loop, .rekordbox.xml or labels.
        whole: Write the whole recording with loop points, and not the loop alone.
        force: As for `export`.

    Returns:
        At least one loop, the best first. It warns if even that one has a `fault`.

    Example:
        >>> loops("song.wav")[0].duration > 30
        True
    """
    from msa_host.workflows import edits

    inputs = _edit_inputs(audio, beats, model, output, [edits.REKORDBOX])
    subject = _subject(audio, sample_rate, edits.PLUGINS, form, parameters, beats, model)
    editor = edits.Editor(subject, inputs)
    found = editor.loops(region)
    if output is not None:
        with forcing(force):
            editor.write_loops(Path(output), found, whole=whole)
    return found


@checks_arguments
def align(
    reference: Audio | Features, other: Audio | Features, sample_rate: float | None = None
) -> Alignment:
    """Match two performances of one piece, whatever repeats, cuts, key or tuning each has.

    Args:
        reference, other: Each as the `audio` of `segment`.
        sample_rate: In Hz, of whichever are samples.

    Returns:
        The stretches that match. Recordings of different music raise `MsaError`.

    Example:
        >>> round(align("song.wav", "song.wav").to_other(30)[0], 2)
        30.0
    """
    return align_notes(_notes(reference, sample_rate), _notes(other, sample_rate))


@checks_arguments
def carry(alignment: Alignment, annotation: AnnotationLike) -> Structure:
    """The reference's annotation in the other's time, at all its levels.

    Args:
        alignment: From `align`.
        annotation: As for `export`.

    Returns:
        A part that only the other repeats appears twice, and one that it lacks is left out.
    """
    return carry_annotation(alignment, _document(annotation).annotations[0]).structure


@checks_arguments
def find(
    audio: Audio | Features,
    start: float,
    end: float,
    sample_rate: float | None = None,
    *,
    within: Audio | Features | None = None,
) -> tuple[Occurrence, ...]:
    """Find every return of a passage, in any key and from half to twice its tempo.

    Args:
        audio: As for `segment`.
        start, end: The passage, in seconds.
        sample_rate: In Hz, of whichever recordings are samples.
        within: Another recording, to search instead.

    Returns:
        The returns, best first, without the passage itself; none if it never returns.

    Example:
        >>> find("song.wav", 0, 12)[0].semitones
        0
    """
    notes = _notes(audio, sample_rate)
    check_passage(start, end, notes.duration)
    return find_passage(notes, start, end, None if within is None else _notes(within, sample_rate))


@checks_arguments
def read_annotation(
    path: PathLike,
    *,
    annotator: str | None = None,
    duration: float | None = None,
    encoding: str | None = None,
) -> Structure:
    """Read one annotator's sections. `read_document` gives all that the file holds.

    Args:
        path: An annotation file of any format, which is told by its content.
        annotator: Whose sections, by name; by default the first in the file.
        duration: In seconds; ends the last section of a list of instants that has no end mark.
        encoding: The code page of a file that is not Unicode.

    Returns:
        Sorted sections, which may leave gaps or overlap, with any names and other levels.
    """
    if annotator is None:
        return read_structure(path, duration=duration, encoding=encoding)
    annotations = read_document(path, duration=duration, encoding=encoding).annotations
    for each in annotations:
        if annotator == each.annotator:
            return each.structure
    known = ", ".join(each.annotator for each in annotations if each.annotator)
    raise MsaError(f"{path} has no annotator '{annotator}'; it names {known or 'none'}")


@checks_arguments
def write_annotation(
    path: PathLike,
    annotation: AnnotationLike,
    *,
    format: str | None = None,
    sample_rate: int | None = None,
    duration: float | None = None,
    annotator: str = "",
    metadata: Mapping[str, str] | None = None,
) -> None:
    """Write as much of an annotation as the format holds, whole or not at all.

    Args:
        path: The file, which is replaced if it exists.
        annotation: A `Structure`, a list of `Section`, an `Annotation` or a `Document`.
        format: A name such as "lab", "jams" or "sv-csv"; by default the extension decides.
        sample_rate: The recording's, in Hz. A `.svl` file needs it to line up with the audio.
        duration: The recording's, in seconds.
        annotator: Who made the annotation, where it does not say so itself.
        metadata: The title, the artist and the like.
    """
    if not isinstance(annotation, Annotation | Document):
        write_structure(
            path,
            _document(annotation).annotations[0].structure,
            format=format,
            sample_rate=sample_rate,
            duration=duration,
            annotator=annotator,
            metadata=metadata,
        )
        return
    given = _document(annotation)
    document = Document(
        tuple(replace(each, annotator=each.annotator or annotator) for each in given.annotations),
        {**given.metadata, **(metadata or {})},
        duration or given.duration,
        sample_rate or given.sample_rate,
    )
    write_document(path, document, format=format)


@checks_arguments
def export(
    path: PathLike,
    annotation: AnnotationLike,
    audio: PathLike | None = None,
    *,
    format: str | None = None,
    layer: str | None = None,
    beats: Beats | PathLike | None = None,
    force: bool = False,
) -> None:
    """Write an annotation as a page, a figure, a click track or markers for another program.

    Args:
        path: The file, which is replaced if it exists: .html, .png, .pdf, .svg, .wav (or such),
            .cue, .mid, .ffmeta, .reaper.csv or .rekordbox.xml.
        annotation: A `Structure`, a list of `Section`, or the first annotation of a `Document`.
        audio: The recording's file. Figures, MIDI, chapters and REAPER's regions can do without.
        format: A name such as "reaper"; by default the extension decides.
        layer: "segmentation", "sections", "phrases", "form" or "pieces". By default pictures have
            every level, clicks mark the sections, and markers the coarsest level.
        beats: As for `segment`.
        force: Do not keep audio, a CUE sheet or MIDI at `path` that is not ours, which otherwise
            gets another name, with a warning.

    Example:
        >>> export("song.png", segment("song.wav"), "song.wav")
    """
    structure, chosen = _document(annotation).annotations[0].structure, find_export(path, format)
    if audio is None and chosen.needs_audio:
        raise MsaError(f"the format '{chosen.name}' needs the recording's file as well")
    file = None if audio is None else _file(audio)
    with forcing(force):
        export_known(chosen, Path(path), lambda _: structure, file, layer, beats=_beats(beats))


@checks_arguments
def split(
    folder: PathLike,
    annotation: AnnotationLike,
    audio: PathLike,
    *,
    layer: str | None = None,
    only: str | Sequence[str] = (),
    format: str | None = None,
    force: bool = False,
    trim: bool = False,
) -> list[Path]:
    """Cut the file `audio` into one numbered audio file a region, as `msa split` does.

    Args:
        folder: Where the files go; it is made if need be.
        annotation, layer: As for `export`; by default the coarsest level.
        only: Keep only the regions of these names, such as "chorus" or "verse 2".
        format: "wav", "flac", "aiff", "ogg" or "mp3"; by default the recording's own if that is
            lossless, and else WAV.
        force: Replace files of the same names, which are otherwise refused.
        trim: Leave out the talk, applause and silence around each part.

    Returns:
        The files, in the order of time.
    """
    structure, file = _document(annotation).annotations[0].structure, _file(audio)
    splitter = Splitter(file, Path(folder), format, force)
    names = [only] if isinstance(only, str) else only
    recording = Recording(file, {"content": {}} if trim else {})
    gaps = gaps_of(structure, recording) if trim else ()
    parts = splitter.split(structure, recording.duration, layer, names, gaps=gaps)
    return [part.path for part in parts]


@checks_arguments
def evaluate(
    reference: PathLike | AnnotationLike | Sequence[Annotation],
    estimate: PathLike | AnnotationLike,
    *,
    strict_ends: bool = False,
) -> dict[str, float]:
    """Score an estimate against a reference, as `msa evaluate` does.

    Args:
        reference: An annotation file, or what one holds. The scores are the mean over its
            annotators, each taken with the alternative labels and levels that suit best.
        estimate: Likewise; of several annotations, the first is scored. It is cut or padded to
            the reference's length.
        strict_ends: Count a boundary where the two ends differ by under 0.5 s, as mir_eval does.

    Returns:
        Each measure by its key, such as "hit_f_0.5", "hit_f_3" (boundary F-measures within so
        many seconds) and "pairwise_f". NaN means that a measure is undefined.

    Example:
        >>> evaluate("song.lab", segment("song.wav"))["hit_f_3"]
        1.0
    """
    from msa_core import evaluation  # scipy is slow to import, and analysing does without it

    given = (
        AnnotationFile.read(estimate).chosen()
        if isinstance(estimate, str | os.PathLike)
        else _document(estimate)
    )
    if isinstance(reference, str | os.PathLike):
        file = open_reference(reference)
        end = given.end if isinstance(given, Document) else given.stated_end
        reference = reference_document(file, duration_beside(file, end))
    truth = _document(reference)
    document = given if isinstance(given, Document) else given.document(truth.end)
    found = document.annotations[0].structure
    return dict(evaluation.evaluate(truth.annotations, found, strict_ends=strict_ends))


@checks_arguments
def run_plugin(
    key: str,
    audio: Audio,
    sample_rate: float | None = None,
    *,
    parameters: Parameters | None = None,
    step: int | None = None,
    block: int | None = None,
) -> PluginResult:
    """Run any Vamp plugin, and give one of its outputs.

    Args:
        key: LIBRARY:PLUGIN:OUTPUT; without OUTPUT, the plugin's first.
        audio, sample_rate, parameters: As for `segment`, but `Features` will not do.
        step, block: In samples; by default the plugin chooses them.

    Returns:
        The output's features, also as arrays: `times`, (features,), and `values`, (features, bins).
    """
    parsed = Key.parse(key)
    if parsed.library == catalogue.LIBRARY and parsed.plugin in catalogue.identifiers():
        parameters = catalogue.find(parsed.plugin).by_identifier(parameters or {})
    with _opened(audio, sample_rate) as stream:
        if uninstalled.stands_in_for(parsed.library):
            return uninstalled.run(parsed, stream, parameters or {})
        return running.run(parsed, stream, parameters or {}, step=step, block=block)


@checks_arguments
def describe_plugin(key: str) -> PluginInfo:
    """The name, parameters and outputs of the Vamp plugin whose `key` is LIBRARY:PLUGIN."""
    parsed = Key.parse(key)
    if uninstalled.stands_in_for(parsed.library):
        return uninstalled.describe(parsed)
    return running.describe(parsed)


def list_plugins() -> list[str]:
    """The keys of the plugins on the Vamp path, and of ours whether or not they are installed."""
    ours = [f"{catalogue.LIBRARY}:{identifier}" for identifier in catalogue.identifiers()]
    return list(dict.fromkeys([*ours, *libraries.installed_plugins()]))


def _opened(audio: Audio, sample_rate: float | None) -> AbstractContextManager[AudioStream]:
    if not isinstance(audio, str | os.PathLike | BinaryFile):
        return nullcontext(array_stream(audio, sample_rate))
    if sample_rate is not None:
        raise MsaError("sample_rate is for arrays; a file has its own")
    return open_binary_file(audio) if isinstance(audio, BinaryFile) else open_audio(audio)


def _beats(given: Beats | PathLike | None) -> Beats | None:
    if not isinstance(given, Beats | str | os.PathLike | None):
        raise MsaError(f"beats are a Beats or a file's name, not a {type(given).__name__}")
    return given if isinstance(given, Beats | None) else read_beat_file(given)


def _parts(given: Parts) -> Sequence[Part]:
    """One part may stand for a list of them."""
    if isinstance(given, str | Section):
        return [given]
    items: list[Any] = list(given)
    is_span = len(items) == 2 and all(isinstance(each, Real) for each in items)
    return [(items[0], items[1])] if is_span else items


def _edit_inputs(
    audio: Audio, beats: object, model: object, output: PathLike | None, suffixes: Sequence[str]
) -> list[Path]:
    """The files that an edit reads, once its source and its output have been checked."""
    from msa_host.workflows.edits import REKORDBOX, check_outputs, check_source

    inputs = [Path(each) for each in (audio, beats, model) if isinstance(each, str | os.PathLike)]
    if output is not None:
        check_outputs([Path(output)], inputs, suffixes)
    if isinstance(audio, str | os.PathLike):
        check_source(Path(audio))
    elif output is not None and os.fspath(output).lower().endswith((".edl", REKORDBOX)):
        raise MsaError(f"{output} must name the recording, so give the audio as a file's name")
    return inputs


def _subject(
    audio: Audio,
    sample_rate: float | None,
    plugins: Sequence[str],
    form: AnnotationLike | None,
    parameters: Parameters | None,
    beats: Beats | PathLike | None,
    model: PathLike | None,
) -> Subject:
    asked = plugins_beside_form(plugins, parameters or {}, is_known=form is not None)
    if isinstance(audio, str | os.PathLike) and sample_rate is None:
        recording = Recording(Path(audio), asked, model, _beats(beats))
    else:
        opener = partial(_opened, audio, sample_rate)
        recording = Recording(Path("audio"), asked, model, _beats(beats), opener)
    if form is None:
        return Subject(recording.result(DEFAULT_METHOD), recording)
    return Subject(_document(form).annotations[0].structure, recording)


def _notes(audio: Audio | Features, sample_rate: float | None) -> Notes:
    if isinstance(audio, Features):
        return notes_of(audio)
    is_file = isinstance(audio, str | os.PathLike | BinaryFile)
    with _opened(audio, None if is_file else sample_rate) as stream:
        return notes_of(stream.features(NOTE_BANKS))


def _file(audio: object) -> Path:
    if not isinstance(audio, str | os.PathLike):
        raise MsaError(f"the audio must be a file's name here, not a {type(audio).__name__}")
    return Path(audio)


def _document(given: object) -> Document:
    """Any of the forms that an annotation takes, with at least one annotation."""
    if isinstance(given, list | tuple) and all(isinstance(each, Section) for each in given):
        given = Structure(tuple(sorted(given, key=lambda section: section.start)))
    if isinstance(given, Structure):
        given = Annotation(given)
    if isinstance(given, Annotation):
        given = [given]
    if isinstance(given, list | tuple) and all(isinstance(each, Annotation) for each in given):
        given = Document(tuple(given))
    if not isinstance(given, Document):
        is_file = isinstance(given, str | bytes | os.PathLike) or hasattr(given, "read")
        advice = "; give its name to read_annotation" if is_file else ""
        raise MsaError(
            "an annotation is a Structure, a list of Section, an Annotation or a Document, "
            f"not {described(given)}{advice}"
        )
    if not given.annotations:
        raise MsaError("the document holds no annotation")
    return given
