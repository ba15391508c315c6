"""What `msa train` gains from the phrases of a few movements, on the movements of other works.

The phrases of NAME.wav are in NAME.phrases.lab beside it, and its work is NAME up to the first "-".
Each draw takes works at random until it has enough movements, and tests on all the other works.
"""

import argparse
import sys
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from msa_core.evaluation import boundary_scores
from msa_core.models import Models
from msa_core.results.structure import sections_between
from msa_core.segmenters.learned.model import Model
from msa_core.threads import one_blas_thread
from msa_core.training.examples import Example
from msa_core.training.fitting import ADAPTING
from msa_core.training.segmenter.dataset import Variant
from msa_core.training.segmenter.sections import Found
from msa_host.annotations import read_structure
from msa_host.audio import read_features
from msa_host.cli.messages import reporting_failures
from msa_host.workflows.corpus.beats import work_of

_TRAINER = ADAPTING["segmenter"]
_MEASURES = ("hit_f_0.5", "hit_f_3")


def hit_rates(model: Model, variant: Variant) -> list[float]:
    """`_MEASURES` of the sections, and then of the phrases."""
    draft = Found.of(variant, model).draft
    decoder, coarse = draft.decoder, draft.boundaries
    spans = zip([0, *coarse], [*coarse, variant.duration], strict=True)
    fine = sorted(coarse + [time for span in spans for time in decoder.phrase_boundaries(*span)])
    true = sections_between(variant.edges[1:-1], "A" * len(variant.edges[1:]), variant.edges[-1])
    found = (sections_between(at, "A" * (len(at) + 1), variant.duration) for at in (coarse, fine))
    return [
        scores[key] for scores in map(partial(boundary_scores, true), found) for key in _MEASURES
    ]


@one_blas_thread
def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m host_tests.benchmarks.adaptation", description=__doc__
    )
    parser.add_argument("recordings", nargs="+", type=Path)
    parser.add_argument("--movements", type=int, default=8, help="to learn from (default: 8)")
    parser.add_argument("--draws", type=int, default=4, help="(default: 4)")
    parser.add_argument("--performances", action="store_true", help="learn from one of each work")
    args = parser.parse_args(argv)
    prepared, models = {}, Models.shipped()
    for path in args.recordings:
        phrases = read_structure(path.with_suffix(".phrases.lab"))
        example = Example(path.stem, "", phrases, partial(read_features, path))
        prepared[path.stem] = _TRAINER.prepare(example, models)
    shipped = {name: hit_rates(models.get(Model), x.variants[0]) for name, x in prepared.items()}
    random, rows = np.random.default_rng(1), []
    for _ in range(args.draws):
        order = random.permutation(sorted(set(map(work_of, prepared)))).tolist()
        names = sorted(prepared, key=lambda name: order.index(work_of(name)))
        names = (
            list({work_of(name): name for name in names}.values()) if args.performances else names
        )
        learnt, began = names[: args.movements], time.process_time()
        model = Model.from_part(_TRAINER.fit([prepared[name] for name in learnt], 0))
        seconds = time.process_time() - began
        others = [name for name in prepared if work_of(name) not in map(work_of, learnt)]
        pairs = [(shipped[name], hit_rates(model, prepared[name].variants[0])) for name in others]
        rows.append(np.mean(pairs, axis=0))
        print(f"{len(others)} tested, {seconds:.0f} s to fit:", *rows[-1].round(3), flush=True)
    print("sections at 0.5 s and 3 s, then phrases")
    for title, means in zip(("shipped", "adapted"), np.mean(rows, axis=0), strict=True):
        print(title, *means.round(3))
    return 0


if __name__ == "__main__":
    sys.exit(reporting_failures(main))
