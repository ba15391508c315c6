"""Writes docs/plugin-reference.md from the catalogue."""

from collections.abc import Iterable, Sequence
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


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [titles, ["---"] * len(titles), *rows]
    return "".join("| " + " | ".join(c.replace("|", "\\|") for c in row) + " |\n" for row in lines)


def _shape(output: Output[Any]) -> str:
    if output.kind is Kind.MATRIX:
        return f"matrix of {output.bin_count} rows, {output.rate:g} a second"
    if output.kind is Kind.CURVES:
        curves = f"curves ({', '.join(output.bin_names)})" if output.bin_count > 1 else "curve"
        return f"{curves}, {output.rate:g} a second"
    return str(output.kind.value)


def _section(plugin: Plugin[Any]) -> str:
    outputs = [(f"`{o.identifier}`", o.name, _shape(o), o.description) for o in plugin.outputs]
    parameters = [
        (f"`{p.identifier}`", p.name, p.allowed, p.default_text, p.description)
        for p in plugin.parameters
    ]
    parts = [
        f"## `{plugin.identifier}`\n",
        f"**{plugin.name}**, in the category {plugin.category}. {plugin.description}\n",
        _table(("Output", "Name", "Kind", "Meaning"), outputs),
    ]
    if parameters:
        parts.append(_table(("Parameter", "Name", "Values", "Default", "Meaning"), parameters))
    return "\n".join(parts)


def page() -> str:
    return "\n".join([_OPENING, *map(_section, catalogue.plugins())])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
