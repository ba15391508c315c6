"""Find where a recording changes: a curve that is high where what follows differs from what came.

Each point is printed as TIME: VALUE.
"""

import argparse

from msa_host.cli import options
from msa_vamp import catalogue

EXAMPLE = """
msa novelty song.wav -o novelty.csv
msa novelty song.wav --layer peaks
"""

_PLUGIN = "novelty"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    layers = [output.identifier for output in catalogue.find(_PLUGIN).outputs]
    options.add_audio(parser)
    options.add_output(parser, ".txt, .csv or .json; for peaks also .lab, .jams, .svl or .xml")
    parser.add_argument(
        "--layer",
        choices=layers,
        default=layers[0],
        help="the curve (the default), its peaks, a curve for each feature, or the matrix",
    )
    options.add_parameters(parser, _PLUGIN)


def run(args: argparse.Namespace) -> None:
    from msa_host.audio import open_audio
    from msa_host.vamp import uninstalled
    from msa_host.vamp.libraries import Key
    from msa_host.vamp.writing import check_features_output, write_features

    if args.output:
        check_features_output(args.output, inputs=[args.audio])
    key = Key(catalogue.LIBRARY, _PLUGIN, args.layer)
    with open_audio(args.audio) as stream:
        result = uninstalled.run(key, stream, options.parameters_from(args))
    write_features(args.output, result, inputs=[args.audio])
