"""Make up a song of known form, analyse it, and show the truth beside what was found."""

import argparse

from msa_core.errors import MsaError
from msa_core.results.structure import Structure
from msa_host.cli import options

EXAMPLE = """
msa demo
msa demo --form AABA -o demo.wav
"""

_RATE = 44_100
_LONGEST_FORM = 40
_WIDTH = 72


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--form", default="ABABCB", help="a letter for each 8 bars (default: %(default)s)"
    )
    options.add_method(parser)
    options.add_output(parser, "keep the song in this audio file, to try in other hosts")


def run(args: argparse.Namespace) -> None:
    from msa_core.synthetic import song
    from msa_host.api import segment
    from msa_host.audio import write_audio

    if len(args.form) > _LONGEST_FORM:
        raise MsaError(f"a form has at most {_LONGEST_FORM} letters, not {len(args.form)}")
    samples, truth = song(args.form.upper(), rate=_RATE)
    if args.output:
        write_audio(args.output, samples, _RATE)
    duration = len(samples) / _RATE
    found = segment(samples, _RATE, method=args.method)

    print(f"A synthetic song of {duration:.0f} s, analysed by {args.method}:\n")
    print(f"true   {_lane(truth, duration)}\nfound  {_lane(found, duration)}\n")
    for section, name in zip(
        found.sections, found.names or [""] * len(found.sections), strict=True
    ):
        print(f"{section.start:7.2f} {section.end:7.2f}  {section.label}  {name}".rstrip())
    print("\nFor your own music: msa segment FILE")


def _lane(structure: Structure, duration: float) -> str:
    """Sections drawn to scale: |A-----|B---|"""
    lane = ""
    for section in structure.sections:
        width = round(_WIDTH * section.end / duration) - len(lane)
        lane += f"|{section.label}".ljust(width, "-")[:width]
    return lane + "|"
