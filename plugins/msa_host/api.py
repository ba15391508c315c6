"""msa-vamp from Python.

`audio` is a file name, or an array shaped (samples,) or (samples, channels) together with its
`sample_rate`. `parameters` maps a parameter's identifier to a number or to the name of a choice.
Bad input raises `MsaError`; what the work survives is an `MsaWarning`.
"""

import os
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from msa_core.errors import MsaError, MsaWarning
from msa_core.features.recording import Features
from msa_core.models import read_model
from msa_core.results.structure import Section, Structure
from msa_core.segmenters.hints import Hints
from msa_host.audio import AudioStream, array_stream, open_audio
from msa_host.files import PathLike
from msa_host.methods import DEFAULT_METHOD, segmenter_named
from msa_host.vamp import libraries, running, uninstalled
from msa_host.vamp.libraries import Key
from msa_host.vamp.results import PluginInfo, PluginResult
from msa_vamp import catalogue

__all__ = [
    "Features",
    "Hints",
    "MsaError",
    "MsaWarning",
    "PluginInfo",
    "PluginResult",
    "Section",
    "Structure",
    "analyse",
    "describe_plugin",
    "list_plugins",
    "run_plugin",
    "segment",
]

Audio = PathLike | ArrayLike
Parameters = Mapping[str, float | str]


def segment(
    audio: Audio | Features,
    sample_rate: float | None = None,
    *,
    method: str = DEFAULT_METHOD,
    parameters: Parameters | None = None,
    hints: Hints | None = None,
    model: PathLike | None = None,
) -> Structure:
    """The sections of a recording."""
    structure: Structure = analyse(
        segmenter_named(method), audio, sample_rate, parameters=parameters, hints=hints, model=model
    )
    return structure


def analyse(
    plugin: str,
    audio: Audio | Features,
    sample_rate: float | None = None,
    *,
    parameters: Parameters | None = None,
    hints: Hints | None = None,
    model: PathLike | None = None,
) -> Any:
    """The whole result of one of our plugins, of its own type from `msa_core.results`."""
    chosen = catalogue.find(plugin)
    banks = chosen.banks_for(parameters)
    model = None if model is None else Path(model)
    if model is not None:
        read_model(model)  # a bad file is refused before the audio is read
    if not isinstance(audio, Features):
        with _opened(audio, sample_rate) as stream:
            audio = stream.features(banks)
    return chosen.run(audio, parameters, hints=hints, model=model)


def run_plugin(
    key: str,
    audio: Audio,
    sample_rate: float | None = None,
    *,
    parameters: Parameters | None = None,
    step: int | None = None,
    block: int | None = None,
) -> PluginResult:
    """One output of any Vamp plugin, LIBRARY:PLUGIN:OUTPUT; without OUTPUT, its first.

    `step` and `block` are in samples; by default the plugin chooses them.
    """
    parsed = Key.parse(key)
    with _opened(audio, sample_rate) as stream:
        if uninstalled.stands_in_for(parsed.library):
            return uninstalled.run(parsed, stream, parameters or {})
        return running.run(parsed, stream, parameters or {}, step=step, block=block)


def describe_plugin(key: str) -> PluginInfo:
    """The name, parameters and outputs of the Vamp plugin LIBRARY:PLUGIN."""
    parsed = Key.parse(key)
    if uninstalled.stands_in_for(parsed.library):
        return uninstalled.describe(parsed)
    return running.describe(parsed)


def list_plugins() -> list[str]:
    """The keys of the plugins on the Vamp path, and of ours whether or not they are installed."""
    ours = [f"{catalogue.LIBRARY}:{identifier}" for identifier in catalogue.identifiers()]
    return list(dict.fromkeys([*ours, *libraries.installed_plugins()]))


def _opened(audio: Audio, sample_rate: float | None) -> AbstractContextManager[AudioStream]:
    if not isinstance(audio, str | os.PathLike):
        return nullcontext(array_stream(audio, sample_rate))
    if sample_rate is not None:
        raise MsaError(f"sample_rate is for arrays; the file {audio} has its own")
    return open_audio(audio)
