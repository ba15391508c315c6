"""Finding the sub-command and parsing its arguments.

Each sub-command is the module of its name, with a docstring, `EXAMPLE`, `add_arguments(parser)`
and `run(args)`. Only the chosen one is imported, and it leaves its slow imports to `run`.
"""

import argparse
import os
import sys
import textwrap
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from msa_core import __version__
from msa_host.cli.messages import reporting_failures
from msa_host.files import forcing

# What the user is doing, and the commands for it.
GROUPS = {
    "analyse a recording": {
        "segment": "find the form: sections, their names and their repeats",
        "chart": "chart the form in bars, to read or to print",
        "key": "find the keys and the modulations",
        "beats": "find the beats, the bar lines and the tempo",
        "voice": "find where somebody sings",
        "content": "tell music from talk, applause and silence",
        "novelty": "find where a recording changes",
    },
    "study passages and performances": {
        "find": "find every return of a passage",
        "align": "align performances, and carry an analysis across",
    },
    "make new audio": {
        "split": "cut a recording into one audio file a part",
        "remix": "edit a recording to any length, or leave parts out",
        "loop": "find and write a seamless loop",
        "thumbnail": "find the most representative excerpt",
        "summary": "make a short audio summary",
    },
    "work with collections and annotations": {
        "batch": "segment every recording in a folder",
        "convert": "turn an annotation into another format, a figure or a page",
        "compare": "run segmenters side by side and score them",
        "evaluate": "score an estimate against a reference",
        "train": "adapt the models to your own annotated music",
    },
    "set up and try the plugins": {
        "demo": "make up a song of known form and analyse it",
        "install": "install the plugins for Vamp hosts",
        "uninstall": "remove the installed plugins",
        "doctor": "check the installation",
        "list": "list the plugins",
        "run": "run any Vamp plugin",
    },
}
COMMANDS = {name: purpose for group in GROUPS.values() for name, purpose in group.items()}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"msa: error: {message} (see '{self.prog} --help')\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        return reporting_failures(lambda: _dispatch(words))
    except SystemExit as request:  # argparse's way to end after help or a usage error
        return request.code if isinstance(request.code, int) else 1


def _dispatch(words: list[str]) -> int:
    if not words or words[0] not in COMMANDS:
        return _overview(words)
    command = import_module(f"{__package__}.{words[0]}")
    parser = _parser(f"msa {words[0]}", command.__doc__ or "", command.EXAMPLE)
    command.add_arguments(parser)
    _offer_force(parser)
    args = parser.parse_args(_with_plain_file_names(words[1:], parser))
    with forcing(getattr(args, "force", False)):
        return command.run(args) or 0


def _offer_force(parser: argparse.ArgumentParser) -> None:
    """Every command with an output takes it, and `files.replacing` heeds it."""
    names = {action.dest for action in parser._actions}
    if names & {"output", "outputs"} and "force" not in names:
        text = "do not keep audio, a CUE sheet or MIDI of yours that has the output's name"
        parser.add_argument("--force", action="store_true", help=text)


def _overview(words: list[str]) -> int:
    listing = "\n\n".join(
        "\n".join([f"{task}:", *(f"  {name:<11}{purpose}" for name, purpose in group.items())])
        for task, group in GROUPS.items()
    )
    parser = _parser(
        "msa",
        f"Find the structure of a music recording.\n\n{listing}",
        "msa demo\nmsa segment song.wav -o sections.lab\nmsa segment --help",
    )
    parser.usage = "msa COMMAND [options]"
    parser.add_argument("--version", action="version", version=f"msa-vamp {__version__}")
    if words and not words[0].startswith("-"):
        from difflib import get_close_matches

        guesses = get_close_matches(words[0], COMMANDS, n=1)
        advice = f"; did you mean '{guesses[0]}'?" if guesses else ""
        parser.error(f"there is no command '{words[0]}'{advice}")
    parser.parse_args(words)
    parser.print_help()
    return 0


def _parser(name: str, description: str, example: str) -> argparse.ArgumentParser:
    return _Parser(
        prog=name,
        description=description,
        epilog="example:\n" + textwrap.indent(example.strip(), "  "),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def _with_plain_file_names(words: list[str], parser: argparse.ArgumentParser) -> list[str]:
    """Keep an existing file whose name begins with "-" from being taken for an option."""
    options = parser._option_string_actions
    return [
        os.path.join(os.curdir, word)
        if word.startswith("-") and word not in (*options, "--") and os.path.exists(word)
        else word
        for word in words
    ]
