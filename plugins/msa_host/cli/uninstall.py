"""Remove the files that `msa install` wrote, and no others."""

import argparse
from pathlib import Path

from msa_vamp import installation
from msa_vamp.folders import search_path

EXAMPLE = "msa uninstall\nmsa uninstall --dir plugins"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dir", type=Path, help="the folder to remove them from (default: all that hosts search)"
    )


def run(args: argparse.Namespace) -> None:
    folders = [args.dir.expanduser()] if args.dir else search_path()
    removed = False
    for folder in folders:
        for path in installation.uninstall(folder):
            print(f"Removed {path}")
            removed = True
    if not removed:
        print(f"Nothing is installed in {', '.join(map(str, folders))}")
