"""What every command shares: help, one-line messages and exit statuses."""

import os
import shlex
import subprocess
import sys
import warnings
from argparse import ArgumentParser
from importlib import import_module

import pytest

from msa_core import __version__
from msa_core.errors import MsaError, MsaWarning
from msa_host.cli import COMMANDS, demo, main

ALL_HELP = """
import sys
from msa_host.cli import COMMANDS, main
assert all(main([name, "--help"]) == 0 for name in COMMANDS)
sys.exit(", ".join({"numpy", "numba", "scipy", "soundfile", "cffi"} & set(sys.modules)) or None)
"""


def test_help_shows_an_example_and_imports_nothing_slow():
    done = subprocess.run([sys.executable, "-c", ALL_HELP], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("example:\n") == len(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_examples_use_options_that_exist(name):
    command = import_module(f"msa_host.cli.{name}")
    parser = ArgumentParser()
    command.add_arguments(parser)
    examples = [shlex.split(line, comments=True) for line in command.EXAMPLE.splitlines()]
    own = [words[words.index(name) + 1 :] for words in examples if f"msa {name}" in " ".join(words)]
    assert own
    for arguments in own:
        assert parser.parse_known_args(arguments)[1] == []


def test_version_and_overview(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"msa-vamp {__version__}\n"
    assert main([]) == 0
    assert set(COMMANDS) <= set(capsys.readouterr().out.split())


def test_the_overview_lists_each_command_once_under_what_the_user_is_doing(capsys):
    assert main(["--help"]) == 0
    paragraphs = (each.splitlines() for each in capsys.readouterr().out.split("\n\n"))
    groups = {title: [row.split()[0] for row in rows] for title, *rows in paragraphs}
    del groups["options:"], groups["example:"]
    assert sorted(name for names in groups.values() for name in names) == sorted(COMMANDS)
    assert groups["analyse a recording:"][0] == "segment"
    assert {"align", "find"} <= set(groups["study passages and performances:"])
    assert {"split", "remix", "loop"} <= set(groups["make new audio:"])


@pytest.mark.parametrize(
    ("words", "cause"), [(["segmnet"], "did you mean 'segment'"), (["segment"], "required: AUDIO")]
)
def test_a_usage_error_is_one_line(words, cause, capsys):
    assert main(words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


@pytest.mark.parametrize(
    ("fault", "status", "said"),
    [
        (MsaError("two\nlines"), 1, "two lines"),
        (PermissionError(13, "Permission denied", "x.lab"), 1, "x.lab: Permission denied"),
        (KeyboardInterrupt(), 130, "interrupted"),
        (ZeroDivisionError("oops"), 1, "unexpected ZeroDivisionError: oops"),
    ],
)
def test_failures_and_warnings_are_one_line_each(fault, status, said, monkeypatch, capsys):
    def run(_):
        warnings.warn("take care", MsaWarning, stacklevel=1)
        raise fault

    monkeypatch.setattr(demo, "run", run)
    monkeypatch.delenv("MSA_DEBUG", raising=False)
    assert main(["demo"]) == status
    warning, error = capsys.readouterr().err.splitlines()
    assert warning == "msa: warning: take care"
    assert error.startswith(f"msa: error: {said}")


def test_a_closed_pipe_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "msa_host", "run", "--describe", "msa-vamp:novelty"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
