"""Find the sections of a recording.

Without -o, each is printed as START, END and LABEL; equal labels mean the same part.
"""

import argparse
import sys
from pathlib import Path

from msa_host.cli import options
from msa_host.cli.messages import say
from msa_host.methods import DEFAULT_METHOD, LAYERS, segmenters
from msa_vamp import catalogue

EXAMPLE = """
msa segment song.wav
msa segment song.wav --layer sections -o names.lab
msa segment song.wav -o song.html
msa segment song.wav --method segmenter-fitness --boundaries corrected.lab
msa segment album.flac --layer pieces
msa segment album.flac --tracks album.cue
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_audio(parser)
    options.add_output(
        parser,
        "labels: .lab, .txt (Audacity), .csv, .jams, .json, .svl, .sv, .xml; a page to hear and "
        "correct them on: .html; a figure: .png, .pdf, .svg; the music with clicks: .wav, .flac, "
        ".mp3; markers: .cue, .mid, .ffmeta, .reaper.csv, .rekordbox.xml",
    )
    options.add_method(parser)
    parser.add_argument(
        "--layer",
        choices=LAYERS,
        help="letters, names such as verse and chorus, or another level (default: letters; "
        "for markers, the coarsest level)",
    )
    parser.add_argument("--format", metavar="NAME", help="the format, in place of the extension's")
    options.add_model(parser)
    options.add_tracks(parser)
    options.add_beats(parser)
    options.add_encoding(parser)
    known = parser.add_argument_group("what you already know, from annotation files")
    for name, text in (
        ("candidates", "times that may be boundaries, beside those that the method finds"),
        ("boundaries", "the boundaries; the method groups and names the sections"),
        ("groups", "the sections and which are the same part; the method names them"),
    ):
        known.add_argument(f"--{name}", type=Path, metavar="FILE", help=text)
    options.add_parameters(parser, *segmenters())


def run(args: argparse.Namespace) -> None:
    from msa_host.annotations.hint_files import HintFile
    from msa_host.annotations.tables.level_columns import levels_left_out
    from msa_host.cli.tracks import check_titles, embedded_tracks, given_tracks
    from msa_host.exports import Recording, Subject, find_export
    from msa_host.exports.recording import with_defaults

    export = find_export(args.output or "standard-output.lab", args.format)
    plugins = with_defaults(export.plugins) | {args.method: options.parameters_from(args)}
    recording = Recording(args.audio, plugins, args.model, options.beats_from(args))
    options.check_method(args)
    tracks = given_tracks(args)
    hint_files = [args.candidates, args.boundaries, args.groups, tracks.path if tracks else None]
    inputs = list(filter(None, [args.audio, args.model, args.beats, *hint_files]))
    export.check(args.output, args.audio, inputs)
    known = HintFile.read(
        candidates=args.candidates,
        boundaries=args.boundaries,
        groups=args.groups,
        encoding=args.encoding,
    )
    if not (tracks or known or "pieces" in plugins[args.method]) and args.method == DEFAULT_METHOD:
        tracks = embedded_tracks(args)

    hints = known.hints(recording.duration) if known else None
    if tracks:
        hints = tracks.hints(recording.duration, hints)
    annotator = f"{catalogue.LIBRARY}:{args.method}"
    subject = Subject(recording.result(args.method, hints), recording, args.layer, annotator)
    check_titles(tracks, subject.structure.pieces)
    if args.output is None:
        sys.stdout.write(export.content(subject).decode("utf-8-sig").replace("\r\n", "\n"))
    else:
        export.write(args.output, subject, inputs)
        has_all_levels = args.layer in (None, "segmentation")
        if export.name == "csv" and has_all_levels and (lost := levels_left_out(subject.structure)):
            levels = " and the ".join(lost)
            say("note", f"left out of {args.output}: the {levels}; .json and .jams hold all levels")
