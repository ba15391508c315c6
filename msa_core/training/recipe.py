"""A recipe: which parts are trained on which data sets, in which order and how."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from msa_core import models
from msa_core.errors import MsaError
from msa_core.models import Part

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

SHIPPED_RECIPE = Path(models.__file__).with_name("recipe.toml")

_VERSION = 1


@dataclass(frozen=True)
class DataSet:
    """The shipped recipe explains the fields."""

    licence: str
    group: str = ""
    work_prefix: str = ""
    melodies: str = ""
    package: str = ""

    def __post_init__(self) -> None:
        if self.group not in ("", "work", "artist"):
            raise ValueError(f"a group is a 'work' or an 'artist', not {self.group!r}")


@dataclass(frozen=True)
class Step:
    name: str
    part: str
    sets: tuple[str, ...]
    needs: tuple[str, ...]
    has_folds: bool
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Recipe:
    seed: int
    folds: int
    sets: Mapping[str, DataSet]
    steps: tuple[Step, ...]

    def __post_init__(self) -> None:
        if not (isinstance(self.seed, int) and self.seed >= 0):
            raise ValueError(f"the seed must be 0 or more, not {self.seed!r}")
        if not (isinstance(self.folds, int) and (self.folds == 0 or self.folds > 1)):
            raise ValueError(f"the folds must be 0, or 2 or more, not {self.folds!r}")
        for index, step in enumerate(self.steps):
            earlier, later = self.steps[:index], self.steps[index:]
            if unknown := set(step.sets) - set(self.sets):
                raise ValueError(f"the set '{min(unknown)}' of '{step.name}' is not described")
            if step.name in (each.name for each in earlier):
                raise ValueError(f"two steps are called '{step.name}'; give one a name")
            unmade = {each.part for each in later} - {each.part for each in earlier}
            if late := unmade & set(step.needs) - {step.part}:
                raise ValueError(f"'{step.name}' needs '{min(late)}', which must come before it")

    def stamped(self, part: Part, step: Step, earlier: Part | None = None) -> Part:
        """The part with the licences of its data and how it was made, from any `earlier` stage."""
        recipe = {"seed": self.seed, "sets": list(step.sets), **step.options}
        licences = {name: self.sets[name].licence for name in step.sets}
        if earlier:
            recipe["after"], licences = dict(earlier.recipe), {**earlier.licences, **licences}
        return replace(part, recipe=recipe, licences=licences)


def read_recipe(path: Path) -> Recipe:
    try:
        content = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        if content["version"] != _VERSION:
            raise ValueError(f"this msa-vamp reads version {_VERSION}, not {content['version']!r}")
        sets = {name: DataSet(**each) for name, each in content["sets"].items()}
        steps = tuple(_step(**each) for each in content["steps"])
        return Recipe(content["seed"], content["folds"], sets, steps)
    except OSError as error:
        raise MsaError(f"cannot read the recipe {path}: {error.strerror}") from error
    except KeyError as error:
        raise MsaError(f"the recipe {path} lacks {error}") from error
    except (TypeError, ValueError, AttributeError) as error:
        raise MsaError(f"the recipe {path} cannot be followed: {error}") from error


def _step(**given: Any) -> Step:
    part, sets, needs = given.pop("part"), given.pop("sets"), given.pop("needs", ())
    name, has_folds = given.pop("name", part), given.pop("has_folds", True)
    return Step(name, part, tuple(sets), tuple(needs), has_folds, given)
