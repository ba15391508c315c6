"""Score the form in bars: whether its regions start on bar lines, and have the right number.

The first is by our own bar lines, between two regions of music. The second needs the true beats in
NAME.beats.csv, by which the same regions are counted again.
"""

import argparse
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from msa_core.chart import chart_rows
from msa_core.results import Beats, Structure
from msa_core.sections import GAPS
from msa_core.training.examples import model_without
from msa_host.api import analyse, segment
from msa_host.audio import find_audio, read_features
from msa_host.cli.messages import reporting_failures
from msa_host.workflows.corpus.beats import read_beats

_TOLERANCE = 0.07


def on_bar_lines(found: Structure, beats: Beats) -> list[bool]:
    pairs = (pair for pair in pairwise(found.form) if not {each.label for each in pair} & set(GAPS))
    return [any(abs(bar - one.end) < _TOLERANCE for bar in beats.bars) for one, _ in pairs]


def rightly_counted(found: Structure, beats: Beats, true_bars: Sequence[float]) -> list[bool]:
    truth = Beats(tuple(true_bars), (1,) * len(true_bars), (60.0,) * len(true_bars))
    own, true = (chart_rows(found.form, found, each, ()) for each in (beats, truth))
    return [one.bars == other.bars for one, other in zip(own, true, strict=True)]


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m host_tests.benchmarks.charts", description=__doc__
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--annotations", type=Path, help="the folder of .beats.csv files")
    parser.add_argument("--fold-models", type=Path, help="score by the model that never heard each")
    args = parser.parse_args(argv)
    aligned, counted = [], []
    for path in find_audio(args.folder):
        model = args.fold_models and model_without(path.stem, args.fold_models)
        features = read_features(path)
        found, beats = segment(features, model=model), analyse("beats", features, model=model)
        aligned += on_bar_lines(found, beats)
        if args.annotations:
            times, opens = read_beats(args.annotations / f"{path.stem}.beats.csv")
            counted += rightly_counted(found, beats, times[opens == 1].tolist())
    for title, marks in (("on bar lines", aligned), ("rightly counted", counted)):
        if marks:
            print(f"{title}: {np.mean(marks):.3f} of {len(marks)}")
    return 0


if __name__ == "__main__":
    sys.exit(reporting_failures(main))
