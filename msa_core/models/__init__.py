"""Model files: versioned JSON made of named parts. The shipped ones lie here, one file a part."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from msa_core.errors import MsaError

__all__ = ["MODEL_VARIABLE", "Part", "load_part", "model_text", "read_model", "shipped_model"]

MODEL_VARIABLE = "MSA_VAMP_MODEL"

_FORMAT = "msa-vamp-model"
_VERSION = 1

Parsed = TypeVar("Parsed")


@dataclass(frozen=True)
class Part:
    """What one method learnt, as JSON data, and how many pieces of each source it learnt from."""

    parameters: Mapping[str, Any]
    trained_on: Mapping[str, int]


def shipped_model(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.json")


def load_part(
    name: str, model: Path | None, parse: Callable[[Mapping[str, Any]], Parsed]
) -> Parsed:
    """`parse` applied to the parameters of a part.

    The part comes from `model`, or without one from the file that MSA_VAMP_MODEL names. If there
    is no such setting, or the file lacks the part, it is the shipped one. `parse` may raise
    KeyError, TypeError or ValueError for parameters that it cannot use.
    """
    path = Path(model or os.environ.get(MODEL_VARIABLE) or shipped_model(name))
    parts = read_model(path)
    if name not in parts:
        path = shipped_model(name)
        parts = read_model(path)
    try:
        return parse(parts[name].parameters)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise MsaError(
            f"the '{name}' part of the model {path} is damaged ({error!r}); "
            "make it again with 'msa train'"
        ) from error


def read_model(path: Path) -> dict[str, Part]:
    try:
        content = json.loads(path.read_bytes(), parse_constant=_refuse_constant)
    except OSError as error:
        raise MsaError(f"cannot read the model {path}: {error.strerror}") from error
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        raise MsaError(f"{path} is not a model file; 'msa train' makes one")
    if content.get("version") != _VERSION:
        raise MsaError(
            f"the model {path} has format version {content.get('version')!r}, but this "
            f"msa-vamp reads version {_VERSION}; upgrade msa-vamp or train the model again"
        )
    try:
        return {
            name: Part(dict(part["parameters"]), dict(part["trained_on"]))
            for name, part in content["parts"].items()
        }
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise MsaError(f"the model {path} is damaged ({error!r})") from error


def model_text(parts: Mapping[str, Part]) -> str:
    """The content of a model file."""
    content = {
        name: {"trained_on": dict(part.trained_on), "parameters": dict(part.parameters)}
        for name, part in parts.items()
    }
    whole = {"format": _FORMAT, "version": _VERSION, "parts": content}
    return json.dumps(whole, separators=(",", ":"), allow_nan=False) + "\n"


def _refuse_constant(constant: str) -> float:
    raise ValueError(f"{constant} is not a number that a model may hold")
