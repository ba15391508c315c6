"""The `voice` plugin."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msa_core.results.voice import Voice
from msa_vamp.catalogue.spec import Kind, Mark, Output, Parameter, Plugin, Request, Samples

if TYPE_CHECKING:
    from msa_core.listeners import Listener
    from msa_core.models import Models

_NAME = "Singing voice"


def _prepare(models: Models) -> list[Listener]:
    from msa_core.content.interruptions import talk_listeners
    from msa_core.voice.detector import singing_listener

    return [singing_listener(models), *talk_listeners(models)]


def _analyse(request: Request) -> Voice:
    from msa_core.voice import Settings, find_singing

    values = request.values
    settings = Settings(values["threshold"], values["minimum-gap"], values["minimum-length"])
    return find_singing(request.features, settings=settings, model=request.model)


PLUGIN = Plugin(
    "voice",
    _NAME,
    "Marks where somebody sings or raps, and leaves intros, solos and rests blank.",
    analyse=_analyse,
    modules=("msa_core.voice",),
    prepare=_prepare,
    banks=("voice",),
    outputs=(
        Output(
            "singing",
            _NAME,
            "The regions in which somebody sings or raps. All have the value 0.",
            Kind.REGIONS,
            lambda voice: [Mark(each.start, each.label, each.duration) for each in voice.singing],
        ),
        Output(
            "probability",
            "Probability of singing",
            "How likely it is that somebody sings or raps at each moment, from 0 to 1.",
            Kind.CURVES,
            lambda voice: Samples(voice.times, voice.probability),
            rate=10,
            extents=(0, 1),
        ),
    ),
    parameters=(
        Parameter(
            "threshold",
            "Threshold",
            "The probability above which a moment counts as sung. Lower finds fainter voices, "
            "and takes more instruments for one.",
            default=0.5,
            minimum=0.05,
            maximum=0.95,
        ),
        Parameter(
            "minimum-gap",
            "Minimum gap",
            "A shorter rest does not end a region. A few seconds give whole verses, not lines.",
            default=0.5,
            minimum=0,
            maximum=30,
            unit="s",
        ),
        Parameter(
            "minimum-length",
            "Minimum length",
            "Shorter regions are dropped.",
            default=0.3,
            minimum=0,
            maximum=30,
            unit="s",
        ),
    ),
)
