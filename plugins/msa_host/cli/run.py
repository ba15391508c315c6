"""Run any Vamp plugin on a recording, or list and describe the plugins.

Each feature is printed as vamp-simple-host prints it: TIME[, DURATION]: VALUES LABEL.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from msa_core.errors import MsaError
from msa_host.cli import options

if TYPE_CHECKING:
    from msa_host.vamp.results import PluginInfo

EXAMPLE = """
msa run msa-vamp:segmenter:boundaries song.wav
msa run qm-vamp-plugins:qm-segmenter song.wav --set nSegmentTypes=6 -o qm.lab
msa run --describe msa-vamp:novelty
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("key", nargs="?", metavar="KEY", help="LIBRARY:PLUGIN[:OUTPUT]")
    parser.add_argument("audio", nargs="?", type=Path, metavar="AUDIO", help="an audio file")
    parser.add_argument("--list", action="store_true", help="list the key of every plugin")
    parser.add_argument("--describe", action="store_true", help="show parameters and outputs")
    options.add_output(parser, ".txt, .csv or .json; for regions also .lab, .jams, .svl or .xml")
    for size in ("step", "block"):
        text = f"the {size} size (default: the plugin's choice)"
        parser.add_argument(f"--{size}", type=int, metavar="SAMPLES", help=text)
    options.add_parameters(parser)


def run(args: argparse.Namespace) -> None:
    from msa_host import api
    from msa_host.vamp.writing import check_features_output, write_features

    if args.list:
        print("\n".join(api.list_plugins()))
    elif args.describe and args.key:
        print(_description(api.describe_plugin(args.key)))
    elif args.audio is None:
        raise MsaError("give a plugin's key and an audio file (see 'msa run --help')")
    else:
        if args.output:
            check_features_output(args.output, inputs=[args.audio])
        given = options.parameters_from(args)
        result = api.run_plugin(
            args.key, args.audio, parameters=given, step=args.step, block=args.block
        )
        write_features(args.output, result, inputs=[args.audio])


def _description(info: PluginInfo) -> str:
    lines = [f"{info.key}: {info.name}, version {info.version}, by {info.maker}", info.description]
    lines += ["", "parameters:" if info.parameters else "parameters: none"]
    for parameter in info.parameters:
        lines.append(f"  {parameter.identifier}: {options.parameter_help(parameter)}")
    lines += ["", "outputs:"]
    for output in info.outputs:
        lines.append(f"  {output.identifier}: {output.description or output.name}")
    return "\n".join(lines)
