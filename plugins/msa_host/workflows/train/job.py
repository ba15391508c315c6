"""What a part's module is given to carry out a step of a recipe, and what it gives back.

The module has `trainer(job, *, OPTIONS) -> Fit`, which reads the data once for all the folds.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from msa_core.models import Models, Part
from msa_core.training.recipe import Step
from msa_host.workflows.train.sets import Sets


@dataclass(frozen=True)
class Fold:
    """`keeps` says whether an example of this name may be learnt. `models` are the parts so far."""

    keeps: Callable[[str], bool]
    models: Models
    is_whole: bool


Fit = Callable[[Fold], Part]


@dataclass(frozen=True)
class Job:
    """`models` are the parts so far, and `models_without` gives those that never saw an example.

    What is kept in the folder `scratch` is there again if the same step is resumed.
    """

    step: Step
    sets: Sets
    seed: int
    models: Models
    models_without: Callable[[str], Models]
    scratch: Path
    jobs: int | None


def report(step: int, loss: float) -> None:
    print(f"step {step}: loss {loss:.3f}", file=sys.stderr)
