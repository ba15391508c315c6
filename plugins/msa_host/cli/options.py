"""Options that several commands share. Those for parameters are derived from the catalogue."""

import argparse
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msa_core.errors import MsaError
from msa_core.results import Beats
from msa_host.methods import DEFAULT_METHOD, check_layer, segmenter_named, segmenters
from msa_vamp import catalogue
from msa_vamp.catalogue.spec import Parameter


def add_audio(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="an audio or video file")


def add_output(parser: argparse.ArgumentParser, help: str, *, required: bool = False) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help=help, required=required)


def add_outputs(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        dest="outputs",
        type=Path,
        metavar="FILE",
        help=f"{help}; may be repeated",
    )


def add_method(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        type=segmenter_named,
        default=DEFAULT_METHOD,
        metavar="NAME",
        help=f"{', '.join(segmenters())} (default: {DEFAULT_METHOD})",
    )


def check_method(args: argparse.Namespace) -> None:
    """Refuse a --layer, --tracks or --beats that the --method cannot heed."""
    check_layer(args.method, args.layer)
    if args.tracks is not None and args.method != DEFAULT_METHOD:
        raise MsaError(f"{args.method} takes no --tracks; use --method {DEFAULT_METHOD}")
    if args.beats and args.method != DEFAULT_METHOD:
        raise MsaError(f"{args.method} keeps its own beats; use --method {DEFAULT_METHOD}")


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model",
        type=Path,
        metavar="FILE",
        help="a model from 'msa train' to use in place of ours",
    )


def add_tracks(parser: argparse.ArgumentParser, effect: str = "") -> None:
    parser.add_argument(
        "--tracks",
        metavar="FILE|TIMES",
        help="where the pieces of an album start: a CUE sheet, a track list, times such as "
        f"0,3:41,7:15, or a set list of titles alone{effect}",
    )


def add_beats(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--beats",
        type=Path,
        metavar="FILE",
        help="count by these beats, such as a corrected file from 'msa beats'",
    )


def beats_from(args: argparse.Namespace) -> Beats | None:
    if not args.beats:
        return None
    from msa_host.annotations.beat_files import read_beat_file

    return read_beat_file(args.beats, args.encoding)


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--encoding",
        type=_encoding,
        metavar="NAME",
        help="the code page of text files that are not Unicode, such as cp1251 or shift_jis "
        "(default: guessed)",
    )


def add_parameters(parser: argparse.ArgumentParser, *plugins: str) -> None:
    """Add `--set NAME=VALUE`, and an option for each parameter of these plugins.

    Call it last: a parameter whose name is already an option is left to `--set`.
    """
    group = parser.add_argument_group("parameters")
    group.add_argument(
        "--set",
        action="append",
        default=[],
        dest="assignments",
        metavar="NAME=VALUE",
        help="set a parameter by name; may be repeated",
    )
    owners: dict[str, dict[str, Parameter]] = {}
    for plugin in plugins:
        for parameter in catalogue.find(plugin).method_parameters:
            owners.setdefault(parameter.identifier, {})[plugin] = parameter
    for name, declared in owners.items():
        if f"--{name}" in parser._option_string_actions:
            continue
        texts = [
            (f"[{plugin}] " if len(plugins) > 1 else "") + parameter_help(parameter)
            for plugin, parameter in declared.items()
        ]
        is_switch = all(parameter.is_switch for parameter in declared.values())
        spellings = (name, f"no-{name}") if is_switch else next(iter(declared.values())).spellings
        group.add_argument(
            *(f"--{each}" for each in spellings),
            action=_Assign,
            nargs=0 if is_switch else None,
            const=name,
            dest="assignments",
            metavar="VALUE",
            help=" ".join(texts).replace("%", "%%"),
        )


def parameters_from(args: argparse.Namespace) -> dict[str, str]:
    """The values that the user gave, unchecked; the last one for a name counts."""
    given: dict[str, str] = {}
    for assignment in args.assignments:
        name, equals, value = assignment.partition("=")
        if not equals or not name.strip():
            raise MsaError(f"--set takes NAME=VALUE, not '{assignment}'")
        given.pop(name.strip(), None)  # keeps the order, which decides between two spellings
        given[name.strip()] = value.strip()
    return given


def parameter_help(parameter: Parameter) -> str:
    """What a parameter does, the values it takes and its default."""
    default = f"{parameter.default:g}"
    if parameter.choices and parameter.step:
        position = round((parameter.default - parameter.minimum) / parameter.step)
        default = dict(enumerate(parameter.choices)).get(position, default)
    return f"{parameter.description or parameter.name} ({parameter.allowed}; default: {default})"


class _Assign(argparse.Action):
    """Makes `--name VALUE` the same as `--set name=VALUE`."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: str | Sequence[Any] | None,
        option_string: str | None = None,
    ) -> None:
        if self.nargs == 0:
            values = "on" if option_string == f"--{self.const}" else "off"
        namespace.assignments = [*namespace.assignments, f"{self.const}={values}"]


def add_runner_options(parser: argparse.ArgumentParser) -> None:
    """Those of the commands that work through many files."""
    group = parser.add_argument_group("running")
    group.add_argument(
        "-j", "--jobs", type=_count, metavar="N", help="processes to use (default: one a core)"
    )
    group.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on this Dask scheduler, whose workers must see the same files",
    )
    group.add_argument(
        "--timeout", type=positive_number, metavar="SECONDS", help="give up on a task after so long"
    )


def positive_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"must be a number above 0, not '{text}'")
    return value


def _encoding(name: str) -> str:
    try:
        b"text".decode(name, "ignore")
    except (LookupError, UnicodeError) as error:
        raise argparse.ArgumentTypeError(f"there is no text encoding called '{name}'") from error
    return name


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1, not '{text}'")
    return int(text)
