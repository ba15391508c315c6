"""The default segmenter."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msa_core.naming import STYLES
from msa_core.results.structure import Structure
from msa_vamp.catalogue.beats import COUNT_PARAMETERS, count_of
from msa_vamp.catalogue.spec import NUMBER_FROM_ZERO, Parameter, Plugin, Request
from msa_vamp.catalogue.structure_outputs import (
    BOUNDARIES,
    BOUNDARY_CURVE,
    FORM,
    KEYS,
    PHRASES,
    PIECES,
    SECTIONS,
    segmentation,
)

if TYPE_CHECKING:
    from msa_core.listeners import Listener
    from msa_core.models import Models

NAME = "Song structure"


def _prepare(models: Models) -> list[Listener]:
    from msa_core.segmenters.learned.listening import prepare

    return prepare(models)


def _analyse(request: Request) -> Structure:
    from msa_core.beats import counted
    from msa_core.segmenters.learned import Settings, segment

    values = request.values
    names = ("detail", "minimum-length", "maximum-types", "pieces", "style")
    settings = Settings(*(values[name] for name in names))
    features = counted(request.features, count_of(values), request.model)
    return segment(features, settings=settings, hints=request.hints, model=request.model)


PLUGIN = Plugin(
    "segmenter",
    NAME,
    "Finds the form of a recording: its sections, which of them repeat, their names and their "
    "phrases. The most accurate of these segmenters, and the one to start with.",
    analyse=_analyse,
    modules=("msa_core.segmenters.learned",),
    prepare=_prepare,
    banks=("mel", "pitch", "low", "voice"),
    outputs=(segmentation(NAME), SECTIONS, BOUNDARIES, PHRASES, FORM, PIECES, BOUNDARY_CURVE, KEYS),
    parameters=(
        Parameter(
            "detail",
            "Detail",
            "Lower gives fewer and longer sections, higher gives more.",
            default=0.5,
            minimum=0,
            maximum=1,
        ),
        Parameter(
            "minimum-length",
            "Minimum length",
            "No section is shorter than this, except silence and a short sound between silences.",
            default=3,
            minimum=0,
            maximum=120,
            unit="s",
        ),
        Parameter(
            "maximum-types",
            "Maximum number of types",
            "At most this many different letters in a piece; 0 sets no limit.",
            default=0,
            minimum=0,
            maximum=26,
            step=1,
        ),
        Parameter(
            "pieces",
            "Number of pieces",
            "How many songs or movements the recording holds, each of which is analysed alone. "
            "0 finds the number; 1 takes the recording as one piece.",
            default=0,
            minimum=0,
            maximum=200,
            step=1,
        ),
        NUMBER_FROM_ZERO,
        *COUNT_PARAMETERS,
        Parameter.choice(
            "style",
            "Kind of form",
            "The kind of form, if you know it. With auto, music that fits none well gets letters.",
            STYLES,
            "auto",
        ),
    ),
)
