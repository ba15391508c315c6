"""Train the singing detector on a folder laid out as docs/methods/voice.md describes."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from msa_core.errors import MsaError
from msa_core.models import model_text
from msa_core.training.voice.dataset import TAKES
from msa_host.audio import find_audio
from msa_host.files import check_output, write_text
from msa_host.workflows.train.voice import Material


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m msa_host.workflows.train_voice", description=__doc__
    )
    parser.add_argument("material", type=Path, metavar="FOLDER")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the model file to write")
    parser.add_argument("--steps", type=int, default=5200, help="batches without songs")
    parser.add_argument("--song-steps", type=int, default=1400, help="batches with songs, after")
    parser.add_argument("--takes", type=int, default=TAKES, help="singers to a group of speakers")
    args = parser.parse_args(argv)
    if min(args.steps, args.takes) < 1 or args.song_steps < 0:
        parser.error("--steps and --takes must be at least 1, and --song-steps at least 0")
    check_output(args.output, inputs=find_audio(args.material))
    material = Material.read(args.material, takes=args.takes, with_songs=args.song_steps > 0)
    part = material.trainer(args.steps, args.song_steps, seed=0)(lambda name: True)
    recipe = {
        "seed": 0,
        "batches": args.steps,
        "song_batches": args.song_steps,
        "takes": args.takes,
    }
    write_text(args.output, model_text({"voice": replace(part, recipe=recipe)}))


if __name__ == "__main__":
    try:
        main()
    except MsaError as error:
        sys.exit(f"error: {error}")
