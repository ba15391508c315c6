"""The options of the commands that work through many files."""

import argparse
import math


def add_runner_options(parser: argparse.ArgumentParser) -> None:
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


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1, not '{text}'")
    return int(text)
