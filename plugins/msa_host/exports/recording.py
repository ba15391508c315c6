"""A recording with a structure, and whatever else an export needs to know of it."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from msa_core.errors import MsaError
from msa_core.features.recording import Features
from msa_core.models import ModelChoice, Models
from msa_core.results import Annotation, Beats, Section, Structure
from msa_core.segmenters.hints import Hints
from msa_host.annotations.levels import LAYERS, only_layer
from msa_host.audio import AudioStream, open_audio
from msa_host.exports.waveform import Waveform
from msa_host.methods import DEFAULT_METHOD
from msa_vamp import catalogue

Value = TypeVar("Value")

NOT_TEXT = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")

_STRAY_SINGING = 0.1  # of a recording that has no song


class Recording:
    """An audio file. Each thing is worked out when it is first asked for, and once.

    `plugins` are those that will be run, with their parameters, so that one reading serves all.
    `beats` are the user's own. Audio that is not in the file `path` needs an `opener`.
    """

    def __init__(
        self,
        path: Path,
        plugins: Mapping[str, Mapping[str, float | str]],
        model: ModelChoice = None,
        beats: Beats | None = None,
        opener: Callable[[], AbstractContextManager[AudioStream]] | None = None,
    ) -> None:
        self.path, self._plugins, self._beats, self._opener = path, dict(plugins), beats, opener
        if "beats" in plugins:  # They are counted as the sections are.
            count = count_parameters(plugins.get(DEFAULT_METHOD, {}))
            self._plugins["beats"] = {**count, **plugins["beats"]}
        self.models = Models.of(model) if plugins else Models.shipped()
        self._results: dict[str, Any] = {}
        self._banks = [
            bank
            for name, given in plugins.items()
            for bank in catalogue.find(name).banks_for(given)
        ]

    def open(self, *, exact: bool = False) -> AbstractContextManager[AudioStream]:
        return self._opener() if self._opener else open_audio(self.path, exact=exact)

    @property
    def has_own_bars(self) -> bool:
        """Whether the user has said where the bars lie, so that nothing may tidy them."""
        return bool(self._beats) or "downbeat" in self._plugins.get("beats", {})

    def result(self, plugin: str, hints: Hints | None = None) -> Any:
        if plugin not in self._results:
            self._results[plugin] = catalogue.find(plugin).run(
                self.features, self._plugins[plugin], hints=hints, model=self.models
            )
        return self._results[plugin]

    @property
    def features(self) -> Features:
        return self._analysed[0]

    @property
    def duration(self) -> float:
        return self.features.duration if self._banks else self.waveform.duration

    @property
    def sample_rate(self) -> int:
        return round(self._analysed[1] if self._banks else self.waveform.sample_rate)

    @cached_property
    def waveform(self) -> Waveform:
        with self.open() as stream:
            return Waveform.of(stream)

    @cached_property
    def _analysed(self) -> tuple[Features, float]:
        with self.open() as stream:
            features = stream.features(dict.fromkeys(self._banks))
        if self._beats:
            from msa_core.beats import with_beats

            features = with_beats(features, self._beats)
        return features, stream.sample_rate


@dataclass(frozen=True)
class Subject:
    """What is exported. `layer` is the user's choice, if any; `folder` is where the file goes."""

    structure: Structure
    recording: Recording | None
    layer: str | None = None
    annotator: str = ""
    folder: Path = Path()

    @property
    def audio(self) -> Recording:
        assert self.recording is not None, "the format is not declared to need its recording"
        return self.recording

    @property
    def title(self) -> str:
        return self.recording.path.stem if self.recording else ""

    @property
    def whole(self) -> Section:
        """From 0 to the end of the audio, or of an annotation that runs past it."""
        levels = (
            getattr(self.structure, name) for name in ("sections", "phrases", "form", "pieces")
        )
        ends = [each.end for level in levels for each in level]
        return Section(0, max([*ends, self.recording.duration if self.recording else 0]), "")

    @property
    def beats(self) -> Beats:
        return self.recording.result("beats") if self.recording else Beats()

    @property
    def singing(self) -> tuple[Section, ...]:
        """None where it is so little that the detector has mistaken an instrument."""
        heard: tuple[Section, ...] = (
            self.recording.result("voice").singing if self.recording else ()
        )
        has_no_song = self.structure.kinds and "song" not in self.structure.kinds
        stray = _STRAY_SINGING * self.whole.duration * bool(has_no_song)
        return heard if sum(each.duration for each in heard) > stray else ()

    @property
    def regions(self) -> tuple[Section, ...]:
        """What becomes markers."""
        return regions_of(self.structure, self.layer or coarsest_layer(self.structure))


def coarsest_layer(structure: Structure) -> str:
    if len(structure.pieces) > 1:
        return "pieces"
    return form_layer(structure)


def form_layer(structure: Structure) -> str:
    """The form, or what comes nearest to it."""
    return "form" if structure.form else "sections" if any(structure.names) else "segmentation"


def regions_of(structure: Structure, layer: str) -> tuple[Section, ...]:
    if layer not in LAYERS:
        raise MsaError(f"there is no layer '{layer}'; choose from {', '.join(LAYERS)}")
    regions = only_layer(Annotation(structure), layer).structure.sections
    if structure.sections and not regions:
        raise MsaError(f"the annotation has no {LAYERS[layer]}; choose another layer")
    return regions


def check_rereadable(audio: Path, purpose: str) -> None:
    if audio.exists() and not (audio.is_file() or audio.is_dir()):
        raise MsaError(f"{audio} is a pipe or a device, but {purpose} needs a file; save it as one")


def one_line(text: str) -> str:
    """Without control characters. Joiners and letters newer than this Python are text, and stay."""
    return " ".join(NOT_TEXT.sub(" ", text).split())


def with_defaults(plugins: Iterable[str]) -> dict[str, Mapping[str, str]]:
    return {name: {} for name in plugins}


def count_parameters(given: Mapping[str, Value]) -> dict[str, Value]:
    """Those of the segmenter's parameters that `beats` has too."""
    names = {each.identifier for each in catalogue.find("beats").parameters}
    return {name: value for name, value in given.items() if name in names}


def plugins_beside_form(
    plugins: Iterable[str], parameters: Mapping[str, float | str], *, is_known: bool
) -> dict[str, Mapping[str, float | str]]:
    """For a `Recording`: `plugins`, and unless the form is known the segmenter too."""
    if not is_known:
        return {**with_defaults(plugins), DEFAULT_METHOD: parameters}
    count = count_parameters(parameters)
    if unused := [name for name in parameters if name not in count]:
        raise MsaError(f"'{unused[0]}' has no use where the form is given")
    return {**with_defaults(plugins), "beats": count}
