"""Align performances of one piece, carry an analysis across, and compare their tempi.

With one OTHER it prints REFERENCE_TIME,OTHER_TIME rows, at most 50 ms apart wherever the two match,
or with --carry writes the reference's annotation in the other's time. With several it prints a
table of each section's length and relative tempo in each.
"""

from __future__ import annotations

import argparse
import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from msa_core.errors import MsaError
from msa_core.results import Section, Structure
from msa_host.cli import options
from msa_host.cli.messages import say

if TYPE_CHECKING:
    from msa_host.exports import Export
    from msa_host.workflows.performances import Study

EXAMPLE = """
msa align song.wav live.wav -o path.csv
msa align brendel.wav gilels.wav --carry brendel.lab -o gilels.lab
msa align brendel.wav others/ --carry brendel.lab -o carried/
msa align brendel.wav others/ --carry brendel.lab --table t.csv --figure t.png --page t.html
"""

# What each option of the comparison writes, and what -o stands for by its extension.
_VIEWS = {"table": (".csv",), "figure": (".png", ".pdf", ".svg"), "page": (".html", ".htm")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("reference", type=Path, metavar="REFERENCE", help="the recording that you have analysed")
    add("others", type=Path, nargs="+", metavar="OTHER", help="a recording, or a folder of them")
    options.add_output(
        parser,
        "for the rows, or with --carry for the annotation, in any format of 'msa convert'. With "
        "several performances: a folder for their annotations, or the table, figure or page",
    )
    add("--carry", type=Path, metavar="ANNOTATION", help="the reference's sections, beats or taps")
    add("--format", metavar="NAME", help="the carried annotation's format, such as sv-csv")
    add("--layer", metavar="LAYER", help="carry and compare only this level or layer, such as form")
    options.add_encoding(parser)
    group = parser.add_argument_group(
        "comparing", "The sections are those of --carry, or else the form that 'msa segment' finds."
    )
    helps = (
        "each section's length and relative tempo in each performance (.csv)",
        "the tempo curves on one axis (.png, .pdf or .svg)",
        "a page on which to switch performance while it plays (.html)",
    )
    for view, text in zip(_VIEWS, helps, strict=True):
        group.add_argument(f"--{view}", type=Path, metavar="FILE", help=text)


def run(args: argparse.Namespace) -> int:
    from msa_host.annotations.reading import AnnotationFile
    from msa_host.audio import recordings_in
    from msa_host.files import check_output
    from msa_host.workflows.performances import Study, align_to, hear, names_of
    from msa_host.workflows.performances.carry import Analysis
    from msa_host.workflows.performances.tables import path_text

    paths = recordings_in(args.others, but=args.reference)
    is_several = len(paths) > 1 or args.others[0].is_dir()
    own_name, *names = names_of([args.reference, *paths])
    inputs = [args.reference, *paths, *filter(None, [args.carry])]
    views, output = _views(args, is_several)
    export, targets = _carried_files(args, output, names, is_several)
    for path in filter(None, [*views.values(), *targets, None if targets else output]):
        check_output(path, inputs=inputs)
    file = args.carry and AnnotationFile.read(args.carry, args.encoding, args.reference)

    reference = hear(args.reference, own_name)
    analysis = Analysis(file, reference.performance, args.layer, export) if file else None
    aligned = []
    for index, (path, name) in enumerate(zip(paths, names, strict=True)):
        try:
            aligned.append(align_to(reference, hear(path, name), both_ways="page" in views))
        except MsaError as error:
            if not is_several:
                raise
            say("error", error)
            continue
        if analysis and targets:
            analysis.write(targets[index], aligned[-1], inputs)
    if views and aligned:
        sections = analysis.compared if analysis else Structure(_found_form(args))
        _write_views(views, Study(reference.performance, tuple(aligned), sections), inputs)
    if not (is_several or analysis) and (output or not views):
        _write(output, path_text(aligned[0].alignment.path), inputs)
    return int(len(aligned) < len(paths))


def _views(
    args: argparse.Namespace, is_several: bool
) -> tuple[dict[str, Path | None], Path | None]:
    """The files of the comparison, with None for standard output; and -o, unless it is one."""
    from msa_host.exports.recording import check_rereadable

    views = {view: getattr(args, view) for view in _VIEWS if getattr(args, view)}
    output: Path | None = args.output
    if output and not output.is_dir() and (is_several or not args.carry):
        view = next((v for v, suffixes in _VIEWS.items() if output.suffix.lower() in suffixes), "")
        if view in views and (is_several or view != "table"):
            raise MsaError(f"-o and --{view} both name the {view}; give one of them")
        if view and (is_several or view != "table"):
            views[view], output = output, None
    if "figure" in views and views["figure"].suffix.lower() not in _VIEWS["figure"]:
        raise MsaError(f"cannot write a figure to {views['figure']}; use .png, .pdf or .svg")
    if is_several and not (views or output):
        views["table"] = None
    if "page" in views or (views and not args.carry):
        for path in [args.reference, *args.others * ("page" in views)]:
            check_rereadable(path, "comparing")
    return views, output


def _carried_files(
    args: argparse.Namespace, output: Path | None, names: list[str], is_several: bool
) -> tuple[Export | None, list[Path]]:
    """The format of the carried annotations, and each performance's file."""
    from msa_host.annotations import FORMATS
    from msa_host.exports import find_export

    if not args.carry:
        if is_several and output:
            raise MsaError(
                f"without --carry, -o takes .csv, .png, .pdf, .svg or .html, not {output}"
            )
        if args.format:
            raise MsaError("--format is that of a carried annotation; add --carry ANNOTATION")
        return None, []
    if output is None:
        if not (is_several or args.output or any(getattr(args, view) for view in _VIEWS)):
            raise MsaError("--carry writes a file; name it with -o")
        return None, []
    if not (is_several or output.is_dir()):
        return find_export(output, args.format), [output]
    if output.suffix and not output.is_dir():
        raise MsaError(
            f"each performance gets its own annotation, so -o takes a folder, not {output}"
        )
    written = {each.suffix for each in FORMATS.values()} | {".sv"}
    like = args.carry if args.carry.suffix.lower() in written else "any.json"
    export = find_export(like, args.format)
    os.makedirs(output, exist_ok=True)
    return export, [output / f"{name}{export.suffix}" for name in names]


def _found_form(args: argparse.Namespace) -> tuple[Section, ...]:
    from msa_host.api import segment
    from msa_host.exports.recording import regions_of

    return regions_of(segment(args.reference), args.layer or "form")


def _write_views(views: dict[str, Path | None], study: Study, inputs: list[Path]) -> None:
    from msa_host.exports.figures import bytes_of
    from msa_host.exports.tempo_figure import draw_tempo_curves
    from msa_host.files import write_bytes
    from msa_host.workflows.performances.tables import section_table

    if "table" in views:
        _write(views["table"], section_table(study), inputs)
    if path := views.get("figure"):
        draw = partial(draw_tempo_curves, study=study)
        write_bytes(path, bytes_of(draw, path.suffix.lower()), inputs=inputs)
    if path := views.get("page"):
        from msa_host.report.performances_page import performances_page

        _write(path, performances_page(study), inputs)


def _write(path: Path | None, text: str, inputs: list[Path]) -> None:
    from msa_host.files import write_text

    if path:
        write_text(path, text, inputs=inputs)
    else:
        sys.stdout.write(text)
