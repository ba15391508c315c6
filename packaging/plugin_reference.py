"""Writes docs/plugin-reference.md from the catalogue."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from msa_vamp import catalogue
from msa_vamp.catalogue.spec import Kind, Output, Plugin

PAGE = Path(__file__).resolve().parents[1] / "docs" / "plugin-reference.md"

_OPENING = f"""\
# Plugin reference

<!-- Written by `make reference` from plugins/msa_vamp/catalogue. Edit the catalogue. -->

A host names an output `{catalogue.LIBRARY}:PLUGIN:OUTPUT`, and takes the first if none is named.
Set a parameter in the host's dialog, or with `--set NAME=VALUE` on the command line. Times are in
seconds. [Hosts](hosts.md) shows how each kind of output is drawn.
"""
_OUTPUT_TITLES = ("Output", "Name", "Kind", "Meaning")
_PARAMETER_TITLES = ("Parameter", "Name", "Values", "Default", "Meaning")

Row = tuple[str, ...]


def _table(titles: Row, rows: list[Row]) -> str:
    lines = [
        "| " + " | ".join(c.replace("|", "\\|") for c in row) + " |\n" for row in [titles, *rows]
    ]
    return "".join([lines[0], "|---" * len(titles) + "|\n", *lines[1:]])


def _shape(output: Output[Any]) -> str:
    if output.kind is Kind.MATRIX:
        return f"matrix of {output.bin_count} rows, {output.rate:g} a second"
    if output.kind is Kind.CURVES:
        curves = f"curves ({', '.join(output.bin_names)})" if output.bin_count > 1 else "curve"
        return f"{curves}, {output.rate:g} a second"
    return str(output.kind.value)


def _outputs(plugin: Plugin[Any]) -> list[Row]:
    return [(f"`{o.identifier}`", o.name, _shape(o), o.description) for o in plugin.outputs]


def _parameters(plugin: Plugin[Any]) -> list[Row]:
    return [
        (f"`{p.identifier}`", p.name, p.allowed, p.default_text, p.description)
        for p in plugin.parameters
    ]


def _listing(titles: Row, rows: list[Row], plugin: str, described: dict[Row, str]) -> list[str]:
    """A table of the rows that no earlier plugin has, and a line that points to the others."""
    by_owner = defaultdict(list)
    for row in rows:
        identifier, _name, *meaning = row  # A shared output may bear each plugin's own name.
        by_owner[described.setdefault((identifier, *meaning), plugin)].append(row)
    own = by_owner.pop(plugin, None)
    pointers = [
        f"{titles[0]}s as in [`{owner}`](#{owner}): {', '.join(row[0] for row in shared)}.\n"
        for owner, shared in by_owner.items()
    ]
    return [_table(titles, own), *pointers] if own else pointers


def page() -> str:
    parts = [_OPENING]
    described: dict[Row, str] = {}
    for plugin in catalogue.plugins():
        parts += [
            f"## `{plugin.identifier}`\n",
            f"**{plugin.name}**, in the category {plugin.category}. {plugin.description}\n",
            *_listing(_OUTPUT_TITLES, _outputs(plugin), plugin.identifier, described),
            *_listing(_PARAMETER_TITLES, _parameters(plugin), plugin.identifier, described),
        ]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
