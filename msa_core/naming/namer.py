"""The "names" part of a model, and naming sections with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from msa_core.models import load_part
from msa_core.naming.assignment import name_groups
from msa_core.naming.ngram import NGram
from msa_core.naming.roles import TRAITS, Roles
from msa_core.naming.vocabulary import PART_NAMES
from msa_core.results.structure import Section

# The roles speak once a group and the N-gram once a section; a group has about three sections.
_ROLE_WEIGHT = 3.0


@dataclass(frozen=True)
class Namer:
    """Without `roles` the N-gram decides alone, as in the paper."""

    ngram: NGram
    roles: Roles | None = None

    @classmethod
    def load(cls, model: Path | None = None) -> "Namer":
        return load_part("names", model, cls.from_parameters)

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Any]) -> "Namer":
        ngram = NGram.from_parameters(parameters)
        if "roles" not in parameters:
            return cls(ngram)
        weights = np.array(parameters["roles"], float).reshape(len(TRAITS), len(PART_NAMES))
        if not np.isfinite(weights).all():
            raise ValueError("a weight is not finite")
        return cls(ngram, Roles(weights))

    def parameters(self) -> dict[str, Any]:
        roles = {"roles": self.roles.weights.round(4).tolist()} if self.roles else {}
        return self.ngram.parameters() | roles

    def names(self, sections: Sequence[Section]) -> tuple[str, ...]:
        """A name for each section, the same for equal labels."""
        scores = self.roles.log_probabilities(sections) if self.roles else {}
        evidence = {label: _ROLE_WEIGHT * row for label, row in scores.items()}
        return name_groups([each.label for each in sections], self.ngram, evidence=evidence)
