"""List the plugins with their outputs, or describe one with its parameters."""

import argparse
import shutil
import textwrap
from typing import Any

from msa_vamp import catalogue
from msa_vamp.catalogue.spec import Plugin

EXAMPLE = "msa list\nmsa list novelty"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plugin", nargs="?", metavar="PLUGIN", help="the plugin to describe")


def run(args: argparse.Namespace) -> None:
    if args.plugin:
        _describe(catalogue.find(args.plugin.removeprefix(f"{catalogue.LIBRARY}:")))
        return
    for plugin in catalogue.plugins():
        _introduce(plugin)
        _indented("outputs: " + ", ".join(output.identifier for output in plugin.outputs))
    print(
        "\n'msa list PLUGIN' shows parameters; 'msa run --list' shows all installed Vamp plugins."
    )


def _indented(text: str) -> None:
    width = min(shutil.get_terminal_size().columns, 100)
    print(textwrap.fill(text, width, initial_indent="    ", subsequent_indent="    "))


def _introduce(plugin: Plugin[Any]) -> None:
    print(f"{catalogue.LIBRARY}:{plugin.identifier}  {plugin.name}")
    _indented(plugin.description)


def _describe(plugin: Plugin[Any]) -> None:
    _introduce(plugin)
    print("\noutputs:")
    for output in plugin.outputs:
        print(f"  {output.identifier} ({output.kind.value})")
        _indented(output.description)
    print("\nparameters:" if plugin.parameters else "\nno parameters")
    for parameter in plugin.parameters:
        print(f"  {parameter.identifier} ({parameter.allowed}; default {parameter.default_text})")
        _indented(parameter.description)
