"""The `msa` command: a frame, and a module for each sub-command."""

from msa_host.cli.frame import COMMANDS, main

__all__ = ["COMMANDS", "main"]
