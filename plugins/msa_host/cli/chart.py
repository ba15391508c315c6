"""Chart the form in bars: where each part starts, how many bars it has, its metre, tempo and key.

If the count is wrong, give --tempo, --beats-per-bar or --downbeat, or a corrected file of beats.
"""

import argparse
import sys
import warnings

from msa_core.errors import MsaWarning
from msa_host.cli import options
from msa_host.cli.subjects import add_form_and_beats, inputs_of, subject_of
from msa_host.methods import LAYERS

EXAMPLE = """
msa chart song.wav
msa chart song.wav -o chart.pdf
msa chart song.wav --tempo 174 --beats-per-bar 3 -o chart.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_audio(parser)
    options.add_output(parser, "a table: .txt or .csv; a page to print: .pdf, .png or .svg")
    parser.add_argument("--layer", choices=LAYERS, help="the level to chart (default: the form)")
    add_form_and_beats(parser)


def run(args: argparse.Namespace) -> None:
    from msa_host.exports.chart import (
        CHART_PLUGINS,
        chart_bytes,
        chart_text,
        check_chart_name,
        rows_of,
    )
    from msa_host.files import check_output, write_bytes

    inputs = inputs_of(args)
    if args.output:
        check_chart_name(args.output)
        check_output(args.output, inputs=inputs)
    subject = subject_of(args, CHART_PLUGINS, args.layer)
    if not subject.beats.times:
        message = f"found no pulse in {args.audio}, so there are no bars to count"
        warnings.warn(message, MsaWarning, stacklevel=1)
    if args.output:
        write_bytes(args.output, chart_bytes(subject, args.output.suffix), inputs=inputs)
    else:
        sys.stdout.write(chart_text(rows_of(subject)))
