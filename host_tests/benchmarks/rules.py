"""Switch off each rule of `segmenter` in turn, and print by how much its scores change.

Every piece is heard by the fold model that never saw it. A set that marks its singing but has no
sound is scored a second time with a simulated singer, since some rules act only on songs.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from msa_core.evaluation import boundary_scores, grouping_scores, label_accuracy
from msa_core.models import Models
from msa_core.results.structure import Structure, sections_between
from msa_core.segmenters.hints import Hints
from msa_core.segmenters.learned import Settings
from msa_core.segmenters.learned.listening import Heard
from msa_core.segmenters.learned.method import on_beats
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.stored_settings import NEVER
from msa_core.threads import one_blas_thread
from msa_core.training.examples import Example, model_without
from msa_core.training.segmenter.dataset import Variant, prepare
from msa_core.training.segmenter.sections import decoder_of
from msa_host.cli.messages import reporting_failures
from msa_host.workflows.corpus import read_corpus

# The settings without each rule. Those that the shipped model does without are switched on.
CHANGES: dict[str, dict[str, Any]] = {
    "no review": {"least_chance": 0.0, "bias": 1.0},
    "no prior on lengths": {"prior_weight": 0.0},
    "no fewest boundaries": {"fewest_share": 0.0},
    "no pull to bar lines": {"off_bar_cost": 0.0},
    "no hearing without sound": {"soundless_share": 0.0},
    "no gain at stark changes": {"stark_gain": 0.0},
    "no cost inside loops": {"loop_cost": 0.0},
    "with a gain where names change": {"name_change_gain": 1.5, "sung_bias": -1.25},
    "links at an even chance": {"link_in_song": 0.5},
    "no parting by name": {"departure_cost": NEVER},
    "no name for a whole part": {"departure_cost": 0.0},
    "no N-gram": {"ngram_weight": 0.0},
    "no names from the beats": {"framewise_share": 0.0},
    "no bias to pre-choruses": {"pre_chorus_bias": 0.0},
    "no lean to a full chorus": {"sung_fullness_gain": 0.0, "unsung_fullness_gain": 0.0},
    "ends need not be thinner": {"thinner_by": 0.0},
}
_COLUMNS = "hit F 0.5 s, hit F 3 s, pairwise F, names right"


def scores(variant: Variant, found: Structure) -> list[float]:
    """The `_COLUMNS`; NaN where the annotation cannot tell."""
    inner, end = variant.edges[1:-1], variant.edges[-1]
    parts = sections_between(inner, variant.labels or "A" * (len(inner) + 1), end)
    hits = boundary_scores(parts, found.sections)
    return [
        hits["hit_f_0.5"],
        hits["hit_f_3"],
        grouping_scores(parts, found.sections)["pairwise_f"] if variant.labels else np.nan,
        label_accuracy(sections_between(inner, variant.names, end), found.named_sections)
        if variant.is_song
        else np.nan,
    ]


def hearings(example: Example, models: Models) -> Iterator[tuple[str, Variant]]:
    if prepared := prepare(example, models, augment=False):
        (variant,) = prepared.variants
        yield example.source, variant
        if len(variant.sung) and not variant.beats.sound:
            yield f"{example.source}, sung", variant.with_singer(np.random.default_rng(0))


@one_blas_thread
def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m host_tests.benchmarks.rules", description=__doc__
    )
    parser.add_argument("sets", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--fold-models", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="score one piece in N")
    args = parser.parse_args(argv)
    models_of, rows = cache(Models.of), defaultdict(list)
    for folder in args.sets:
        for example in read_corpus([folder]).examples[:: max(args.every, 1)]:
            models = models_of(model_without(example.name, args.fold_models))
            for source, variant in hearings(example, models):
                rows[source].append(
                    [_scores_with(each, variant, models) for each in ({}, *CHANGES.values())]
                )
    for source, pieces in rows.items():
        shipped, *changed = np.ma.masked_invalid(pieces).mean(axis=0).filled(np.nan)
        print(f"{source} ({len(pieces)}): {_COLUMNS}")
        print(f"  {'as it is':32}", *(f"{each:6.3f}" for each in shipped))
        for title, means in zip(CHANGES, changed, strict=True):
            print(f"  {title:32}", *(f"{each:+6.3f}" for each in means - shipped))
    return 0


def _scores_with(change: dict[str, Any], variant: Variant, models: Models) -> list[float]:
    model = models.get(Model)
    heard = Heard(
        decoder_of(variant, replace(model, decoder=replace(model.decoder, **change))), None, []
    )
    return scores(variant, on_beats(heard, Hints(), Settings(), models))


if __name__ == "__main__":
    sys.exit(reporting_failures(main))
