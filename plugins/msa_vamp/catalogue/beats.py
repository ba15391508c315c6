"""The `beats` plugin."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msa_core.limits import LONGEST_SECONDS
from msa_core.results.beats import Beats
from msa_vamp.catalogue.spec import Kind, Mark, Output, Parameter, Plugin, Request, Samples, Values

if TYPE_CHECKING:
    from msa_core.beats import Count
    from msa_core.listeners import Listener
    from msa_core.models import Models

NAME = "Beats and bars"

# The default segmenter has them too.
COUNT_PARAMETERS = (
    Parameter(
        "tempo",
        "Tempo",
        "About how many beats a minute there are, from 30; 0 finds the tempo.",
        default=0,
        minimum=0,
        maximum=300,
        unit="bpm",
    ),
    Parameter(
        "beats-per-bar",
        "Beats in a bar",
        "How many beats a bar has; 0 finds the number.",
        default=0,
        minimum=0,
        maximum=16,
        step=1,
    ),
    Parameter(
        "downbeat",
        "Time of a downbeat",
        "When any one bar begins; -1 finds the bar lines unaided.",
        default=-1,
        minimum=-1,
        maximum=LONGEST_SECONDS - 1,
        unit="s",
    ),
)


def count_of(values: Values) -> Count:
    from msa_core.beats import Count

    downbeat = values["downbeat"] if values["downbeat"] >= 0 else None
    return Count(values["tempo"] or None, values["beats-per-bar"] or None, downbeat)


def _prepare(models: Models) -> list[Listener]:
    from msa_core.beats.network import beat_listeners
    from msa_core.content.interruptions import talk_listeners

    return [*beat_listeners(models), *talk_listeners(models)]


def _analyse(request: Request) -> Beats:
    from msa_core.beats import find_beats

    return find_beats(request.features, count=count_of(request.values), model=request.model)


def _beats(beats: Beats) -> list[Mark]:
    return [Mark(time, str(place)) for time, place in zip(beats.times, beats.places, strict=True)]


def _tempo(beats: Beats) -> Samples:
    import numpy as np

    return Samples(np.array(beats.times), np.array(beats.tempi))


PLUGIN = Plugin(
    "beats",
    NAME,
    "Finds the beats and the bar lines, under a steady or a changing tempo, in bars of two, three, "
    "four, five or seven beats. Silence, talk and sound without a pulse get none.",
    analyse=_analyse,
    modules=("msa_core.beats",),
    prepare=_prepare,
    banks=("mel", "pitch", "voice"),
    outputs=(
        Output(
            "beats",
            NAME,
            "Each beat, labelled with its place in the bar, from 1.",
            Kind.INSTANTS,
            _beats,
        ),
        Output(
            "bars",
            "Bar lines",
            "The first beat of each bar, labelled with the bar's number, from 1.",
            Kind.INSTANTS,
            lambda beats: [Mark(time, str(bar)) for bar, time in enumerate(beats.bars, start=1)],
        ),
        Output(
            "tempo",
            "Tempo",
            "The tempo in beats a minute, over the four beats around each moment.",
            Kind.CURVES,
            _tempo,
            rate=4,
        ),
    ),
    parameters=COUNT_PARAMETERS,
    category="Time > Tempo",
)
