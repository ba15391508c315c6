"""A folder of cross-validation models, each trained without one fold of the pieces."""

from pathlib import Path

from msa_core.errors import MsaError
from msa_core.training.example import fold_of

FOLD_FILES = "fold-*-of-*.json"


def fold_path(folder: Path, fold: int, folds: int) -> Path:
    return folder / f"fold-{fold + 1}-of-{folds}.json"


def model_without(piece: str, folder: Path) -> Path:
    """The model in `folder` that never saw `piece`, which is a file name without its extension."""
    folds = len(list(folder.glob(FOLD_FILES)))
    if folds < 2 or not all(fold_path(folder, fold, folds).is_file() for fold in range(folds)):
        raise MsaError(
            f"{folder} does not hold one whole set of fold models; "
            "'msa train --fold-models FOLDER' makes one"
        )
    return fold_path(folder, fold_of(piece, folds), folds)
