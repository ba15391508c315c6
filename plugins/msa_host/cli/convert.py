"""Turn an annotation file into another format, and warn of whatever that format cannot hold.

The input's format is found from its content, the output's from its extension:
.lab, .txt (Audacity), .csv, .jams, .json, .svl, .xml (SegmXML), or .sv with --audio.
It also makes the page, figures, click track and markers that 'msa segment' does.
"""

import argparse
from pathlib import Path

from msa_core.errors import MsaError
from msa_core.results import Structure
from msa_host.cli import options
from msa_host.methods import LAYERS

EXAMPLE = """
msa convert song.lab song.jams
msa convert song.lab song.svl --audio song.wav
msa convert corrected.lab song.cue --audio song.wav
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="IN", help="the annotation file to read")
    parser.add_argument("output", type=Path, metavar="OUT", help="the file to write")
    parser.add_argument(
        "--format", metavar="NAME", help="the output's format, such as sv-csv or annotator-csv"
    )
    parser.add_argument(
        "--layer",
        metavar="LAYER",
        help="write only segmentation (the labels), sections (the names), phrases, form or "
        "pieces; or one layer of a session, a TextGrid or Audacity's labels, by title or number",
    )
    parser.add_argument("--annotator", metavar="WHO", help="write only this one: a name or number")
    parser.add_argument(
        "--audio", type=Path, metavar="FILE", help="the recording, for its length and sample rate"
    )
    parser.add_argument(
        "--duration", type=options.positive_number, metavar="SECONDS", help="the recording's length"
    )
    parser.add_argument(
        "--sample-rate",
        type=options.positive_number,
        metavar="HZ",
        help="the recording's rate, for .svl",
    )
    options.add_beats(parser)
    options.add_encoding(parser)
    options.add_parameters(parser, "beats")


def run(args: argparse.Namespace) -> None:
    from msa_host.annotations.conversion import convert, duration_of_last_track, selected
    from msa_host.annotations.reading import AnnotationFile
    from msa_host.exports import find_export
    from msa_host.exports.known import export_known

    count = options.parameters_from(args)
    if not (export := find_export(args.output, args.format)).is_annotation:
        level, title = (args.layer, None) if args.layer in LAYERS else (None, args.layer)
        file = selected(
            AnnotationFile.read(args.input, args.encoding, args.audio), args.annotator, title, False
        )

        def structure(duration: float | None) -> Structure:
            duration = args.duration or duration or duration_of_last_track(file)
            return file.checked_document(duration).annotations[0].structure

        inputs = filter(None, [args.input, args.beats])
        beats = options.beats_from(args)
        export_known(export, args.output, structure, args.audio, level, inputs, beats, count)
        return
    if args.beats or count:
        option = "beats" if args.beats else next(iter(count))
        raise MsaError(f"the format '{export.name}' holds no beats, so --{option} has no use")
    convert(
        args.input,
        args.output,
        format=args.format,
        layer=args.layer,
        annotator=args.annotator,
        audio=args.audio,
        duration=args.duration,
        sample_rate=args.sample_rate,
        encoding=args.encoding,
    )
