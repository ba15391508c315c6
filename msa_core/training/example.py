"""One annotated piece to learn from."""

from collections.abc import Callable
from dataclasses import dataclass
from zlib import crc32

from msa_core.features.recording import Features
from msa_core.results.structure import Structure


@dataclass(frozen=True)
class Example:
    """`reference.names` are spelt as the annotators had them, and empty where there are none.

    `load` gives the features, so that a corpus need not fit in memory; it is None where there are
    only annotations. `labels_are_parts` is false where equal labels do not mean the same part.
    """

    piece: str
    source: str
    reference: Structure
    load: Callable[[], Features] | None = None
    labels_are_parts: bool = True


def fold_of(piece: str, folds: int) -> int:
    """The cross-validation fold of a piece: by its name, so the same in every set that has it."""
    return crc32(piece.encode()) % folds
