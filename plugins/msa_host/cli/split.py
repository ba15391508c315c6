"""Cut a recording into numbered audio files, and print their names.

There is one for each piece, if there are several, and otherwise for each region of the form.
Joined again, lossless parts equal the recording sample for sample. They keep its tags and cover.
A CUE sheet or chapters in the recording's file are used unasked.
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from msa_core.errors import MsaError
from msa_core.results.structure import Structure
from msa_host.cli import options
from msa_host.cli.messages import say
from msa_host.methods import DEFAULT_METHOD, LAYERS, segmenters

if TYPE_CHECKING:
    from msa_host.annotations.track_starts import TrackStarts
    from msa_host.exports import Recording

EXAMPLE = """
msa split song.wav -o parts
msa split song.wav -o choruses --only chorus --format mp3
msa split album.flac -o tracks --from album.cue
msa split tape.wav -o tracks --tracks 0,3:41,7:15
msa split concert.wav -o tracks --tracks set-list.txt --trim
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_audio(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", required=True, help="where the parts go"
    )
    parser.add_argument("--layer", choices=LAYERS, help="the level to cut by")
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="keep only the parts of this name, such as chorus or 'verse 2'; may be repeated",
    )
    parser.add_argument(
        "--from",
        dest="annotation",
        type=Path,
        metavar="ANNOTATION",
        help="cut by this annotation file or CUE sheet, and analyse nothing",
    )
    parser.add_argument(
        "--trim", action="store_true", help="leave out talk, applause and silence around each part"
    )
    parser.add_argument(
        "--format",
        metavar="NAME",
        help="wav, flac, aiff, ogg or mp3 (default: the recording's if lossless, else wav)",
    )
    parser.add_argument("--force", action="store_true", help="replace files of the same names")
    options.add_method(parser)
    options.add_model(parser)
    options.add_tracks(parser)
    options.add_beats(parser)
    options.add_encoding(parser)
    options.add_parameters(parser, *segmenters())


def run(args: argparse.Namespace) -> None:
    from msa_host.annotations.track_starts import TrackStarts
    from msa_host.cli.tracks import check_titles, embedded_tracks, given_tracks
    from msa_host.exports import Recording
    from msa_host.exports.recording import coarsest_layer, with_defaults
    from msa_host.workflows.split import Splitter, gaps_of, left_out

    parameters = options.parameters_from(args)
    has_method = bool(parameters or args.model or args.beats or args.method != DEFAULT_METHOD)
    if args.annotation and (has_method or args.tracks is not None):
        raise MsaError("--tracks, --beats, a method, a model or a parameter has no use with --from")
    options.check_method(args)
    tracks = TrackStarts.read(args.annotation, args.audio, args.encoding) or given_tracks(args)
    others = tuple(filter(None, [args.model, args.beats, tracks.path if tracks else None]))
    splitter = Splitter(args.audio, args.output, args.format, args.force, others)
    if not tracks and args.method == DEFAULT_METHOD and "pieces" not in parameters:
        tracks = embedded_tracks(args, any_length=args.layer in (None, "pieces"))

    structure = None
    plugins = with_defaults(["content"] * args.trim)
    if tracks and tracks.file and not has_method:
        recording = Recording(args.audio, plugins)
        tracks = tracks.fitted(recording.duration)
        structure = _without_listening(args, tracks, recording)
    if structure is None:
        recording = Recording(
            args.audio, {**plugins, args.method: parameters}, args.model, options.beats_from(args)
        )
        tracks = tracks and tracks.fitted(recording.duration)
        structure = recording.result(
            args.method, tracks.hints(recording.duration) if tracks else None
        )
        check_titles(tracks, structure.pieces)
    rows = tracks.rows if tracks else []
    gaps = gaps_of(structure, recording) if args.trim else []
    parts = splitter.split(structure, recording.duration, args.layer, args.only, rows, gaps)
    for part in parts:
        print(part.path)
    rest = left_out([part.region for part in parts], recording.duration)
    if rest and (args.only or args.trim):
        say("note", f"as asked, {rest}")
    may_be_edited = args.annotation and args.annotation.suffix.lower() == ".csv"
    if may_be_edited and not (args.layer or args.only) and len(parts) < len(structure.sections):
        say(
            "note",
            f"cut by {coarsest_layer(structure)}; for every section add --layer segmentation",
        )


def _without_listening(
    args: argparse.Namespace, tracks: "TrackStarts", recording: "Recording"
) -> Structure | None:
    """What the file gives, if that is all that the options ask for."""
    from msa_core.edits.choosing import is_called
    from msa_core.pieces.finding import given_spans

    if args.annotation and tracks.file:
        return tracks.file.checked_document(recording.duration).annotations[0].structure
    pieces = given_spans(tracks.hints(recording.duration), recording.duration)
    are_titles = all(any(is_called(each, name) for each in pieces) for name in args.only)
    is_enough = len(pieces) > 1 and are_titles and args.layer in (None, "pieces")
    return Structure(pieces, pieces=pieces) if is_enough else None
