"""Following a recipe: each step for the whole corpus and without each fold, unless that is done.

The result of each lies in FOLDER/work, named by a digest of all that went into it.
"""

import hashlib
import inspect
import json
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from importlib import import_module
from pathlib import Path

from msa_core import __version__
from msa_core.errors import MsaError
from msa_core.models import Models, Part, model_text, read_model
from msa_core.threads import one_blas_thread
from msa_core.training.examples import FOLD_INDEX, fold_of, fold_path
from msa_core.training.recipe import Recipe, Step
from msa_host.files import write_text
from msa_host.workflows.train.job import Fit, Fold, Job
from msa_host.workflows.train.sets import Sets

# The module of this package that trains each part
MODULES = {
    "beats": "beats",
    "voice": "voice",
    "content": "content",
    "pieces": "pieces",
    "fitness": "sections",
    "names": "sections",
    "segmenter": "sections",
    "thumbnail": "thumbnail",
    "notes": "notes",
    "key": "keys",
    "cues": "classical",
    "classical": "classical",
    "genre": "genre",
}

_WHOLE = None  # in place of the fold that is left out


def rebuild(
    recipe: Recipe, sets: Sets, output: Path, *, parts: Sequence[str] = (), jobs: int | None = None
) -> None:
    """Writes `output`/PART.json for each part, and all the parts of each fold in `output`/folds."""
    if unknown := set(parts) - {step.part for step in recipe.steps}:
        raise MsaError(f"the recipe has no part '{min(unknown)}'")
    steps = [step for step in recipe.steps if step.part in parts or not parts]
    for step in steps:
        _check(step, sets)
    import_module("msa_core.training.pytorch")
    output.mkdir(exist_ok=True)
    rebuilding = _Rebuilding(recipe, sets, output, jobs)
    rebuilding.keep_earlier({step.part for step in recipe.steps} - {step.part for step in steps})
    for step in steps:
        rebuilding.carry_out(step)
    rebuilding.write_folds()


def _trainer(step: Step) -> Callable[..., Fit]:
    trainer: Callable[..., Fit] = import_module(f"{__package__}.{MODULES[step.part]}").trainer
    return trainer


def _check(step: Step, sets: Sets) -> None:
    """So that a slip in the last step does not come to light after hours."""
    if unknown := {step.part, *step.needs} - set(MODULES):
        raise MsaError(f"there is no part '{min(unknown)}'; there are {', '.join(MODULES)}")
    try:
        inspect.signature(_trainer(step)).bind(None, **step.options)
    except TypeError as error:
        raise MsaError(f"the recipe's step '{step.name}' cannot be followed: {error}") from error
    for name in step.sets:
        sets.check(name)


def _digest(*things: object) -> str:
    return hashlib.sha256(json.dumps(things, default=str).encode()).hexdigest()[:12]


class _Rebuilding:
    def __init__(self, recipe: Recipe, sets: Sets, output: Path, jobs: int | None) -> None:
        self._recipe, self._sets, self._output, self._jobs = recipe, sets, output, jobs
        self._groups = sets.groups()
        # The parts so far, by the fold that they leave out
        self._parts: dict[int | None, dict[str, Part]] = {
            fold: {} for fold in (_WHOLE, *range(recipe.folds))
        }

    def keep_earlier(self, names: set[str]) -> None:
        """The parts that are not trained now are those of an earlier run, where it made them."""
        for fold, parts in self._parts.items():
            for name in sorted(names):
                path = self._output / f"{name}.json" if fold is _WHOLE else self._fold_path(fold)
                if path.is_file() and name in (found := read_model(path)):
                    parts[name] = found[name]

    @one_blas_thread
    def carry_out(self, step: Step) -> None:
        models = {fold: Models.holding(parts) for fold, parts in self._parts.items()}
        data = [(name, self._recipe.sets[name], self._sets.listing(name)) for name in step.sets]
        own = _digest(__version__, self._recipe.seed, step, data)
        scratch = self._output / "work" / f"{step.name}-{own}"
        scratch.mkdir(parents=True, exist_ok=True)
        job = Job(
            step,
            self._sets,
            self._recipe.seed,
            models[_WHOLE],
            lambda name: models[self._fold_of(name)],
            scratch,
            self._jobs,
        )
        fit = cache(partial(_trainer(step), job, **step.options))
        for fold, parts in self._parts.items():
            if not (fold is _WHOLE or step.has_folds):
                parts[step.part] = self._parts[_WHOLE][step.part]
                continue
            needed = [
                {name: models[each].part(name) for name in step.needs} for each in (_WHOLE, fold)
            ]
            title = "whole" if fold is _WHOLE else self._fold_path(fold).stem
            path = scratch / f"{title}-{_digest(*map(model_text, needed))}.json"
            print(
                f"{step.name}, {title}: {'done before' if path.exists() else 'training'}",
                flush=True,
            )
            if not path.exists():
                part = fit()(Fold(partial(self._keeps, fold), models[fold], fold is _WHOLE))
                part = self._recipe.stamped(part, step, needed[1].get(step.part))
                write_text(path, model_text({step.part: part}))
            parts |= read_model(path)
        whole = {step.part: self._parts[_WHOLE][step.part]}
        write_text(self._output / f"{step.part}.json", model_text(whole))

    def write_folds(self) -> None:
        if not self._recipe.folds:
            return
        folder = self._output / "folds"
        folder.mkdir(exist_ok=True)
        for fold in range(self._recipe.folds):
            write_text(self._fold_path(fold), model_text(self._parts[fold]))
        index: Mapping[str, object] = {"version": 1, "groups": self._groups}
        write_text(folder / FOLD_INDEX, json.dumps(index, indent=1, ensure_ascii=False) + "\n")

    def _fold_of(self, name: str) -> int | None:
        folds = self._recipe.folds
        return fold_of(self._groups.get(name, name), folds) if folds else _WHOLE

    def _keeps(self, fold: int | None, name: str) -> bool:
        return fold is _WHOLE or self._fold_of(name) != fold

    def _fold_path(self, fold: int) -> Path:
        return fold_path(self._output / "folds", fold, self._recipe.folds)
