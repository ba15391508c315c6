"""One instance of a plugin: the calls of the C interface, with Python values."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from msa_core.arrays import Floats
from msa_core.errors import MsaError
from msa_host.vamp.libraries import Key, ffi, loaded, text
from msa_host.vamp.results import OutputInfo, PluginInfo, Timing
from msa_vamp.catalogue.spec import Parameter

_DEFAULT_BLOCK = 1024
_FREQUENCY_DOMAIN = 1
_NANOSECONDS = 10**9
_MOST_VALUE_NAMES = 4096


class Layout(NamedTuple):
    """The input that a plugin is given. `spectral` is for a frequency-domain plugin."""

    channels: int
    step: int
    block: int
    spectral: bool


class RawFeature(NamedTuple):
    """A feature as the plugin gave it; its output's timing decides what `time` is worth."""

    time: float | None
    duration: float | None
    values: Floats
    label: str


class Instance:
    """Call in this order: `set_parameters`, `initialise`, `process` for each block, `finish`."""

    def __init__(self, key: Key, descriptor: Any, handle: Any, sample_rate: float) -> None:
        self._key = f"{key.library}:{key.plugin}"
        self._plugin = descriptor
        self._handle = handle
        self._sample_rate = sample_rate

    def info(self) -> PluginInfo:
        """The outputs can change with the parameters and with `initialise`."""
        plugin = self._plugin
        return PluginInfo(
            self._key,
            text(plugin.name),
            text(plugin.description),
            text(plugin.maker),
            plugin.pluginVersion,
            tuple(_parameter(plugin.parameters[index]) for index in range(plugin.parameterCount)),
            tuple(map(self._output, range(plugin.getOutputCount(self._handle)))),
        )

    def set_parameters(self, given: Mapping[str, float | str]) -> None:
        known = {each.identifier: (at, each) for at, each in enumerate(self.info().parameters)}
        for name, value in given.items():
            if name not in known:
                raise MsaError(
                    f"{self._key} has no parameter '{name}'; it has {', '.join(known) or 'none'}"
                )
            index, parameter = known[name]
            self._plugin.setParameter(self._handle, index, _number(parameter, value))

    def initialise(self, channels: int, step: int | None, block: int | None) -> Layout:
        """Settle the sizes, by the plugin's preferences where they are None."""
        plugin, handle = self._plugin, self._handle
        for name, size in (("step", step), ("block", block)):
            if size is not None and not 1 <= size <= 1 << 24:
                raise MsaError(f"the {name} size must be 1 to {1 << 24} samples, not {size}")
        spectral = plugin.inputDomain == _FREQUENCY_DOMAIN
        overlap = 2 if spectral else 1
        if block is None:
            step = step or plugin.getPreferredStepSize(handle)
            block = plugin.getPreferredBlockSize(handle) or _DEFAULT_BLOCK
            block = step * overlap if step > block else block
        step = step or min(plugin.getPreferredStepSize(handle), block) or max(1, block // overlap)
        if spectral and block % 2:
            raise MsaError(f"{self._key} takes spectra, so its block size must be even")
        fewest, most = plugin.getMinChannelCount(handle), plugin.getMaxChannelCount(handle)
        layout = Layout(max(min(channels, most), fewest, 1), step, block, spectral)
        if not plugin.initialise(handle, layout.channels, step, block):
            raise MsaError(
                f"{self._key} refused to start with {layout.channels} channel(s) at "
                f"{self._sample_rate:g} Hz, step {step} and block {block}"
            )
        return layout

    def process(self, buffers: Floats, time: float, output: int) -> list[RawFeature]:
        """`buffers` is contiguous float32, a row a channel."""
        rows = [ffi().from_buffer("float[]", row) for row in buffers]
        stamp = divmod(round(time * _NANOSECONDS), _NANOSECONDS)
        return self._take(self._plugin.process(self._handle, rows, *stamp), output)

    def finish(self, output: int) -> list[RawFeature]:
        return self._take(self._plugin.getRemainingFeatures(self._handle), output)

    def _take(self, lists: Any, output: int) -> list[RawFeature]:
        if not lists:
            return []
        try:
            count, features = lists[output].featureCount, lists[output].features
            if self._plugin.vampApiVersion < 2:  # there, features are not unions with durations
                first_version = ffi().cast("VampFeature *", features)
                return [_feature(first_version[index], None) for index in range(count)]
            return [_feature(features[at].v1, features[count + at].v2) for at in range(count)]
        finally:
            self._plugin.releaseFeatureSet(lists)

    def _output(self, index: int) -> OutputInfo:
        output = self._plugin.getOutputDescriptor(self._handle, index)
        if not output:
            raise MsaError(f"{self._key} does not describe its output number {index}")
        try:
            bins = output.binCount if output.hasFixedBinCount else None
            names = [text(output.binNames[at]) for at in range(bins or 0) if output.binNames]
            return OutputInfo(
                text(output.identifier),
                text(output.name),
                text(output.description),
                text(output.unit),
                bins,
                tuple(names) if any(names) else (),
                Timing(output.sampleType),
                output.sampleRate,
                self._plugin.vampApiVersion >= 2 and bool(output.hasDuration),
            )
        finally:
            self._plugin.releaseOutputDescriptor(output)


@contextmanager
def instantiated(key: Key, sample_rate: float = 44_100) -> Iterator[Instance]:
    """The default rate serves for asking a plugin about itself."""
    with loaded(key) as descriptor:
        handle = descriptor.instantiate(descriptor, sample_rate)
        if not handle:
            raise MsaError(f"{key.library}:{key.plugin} refused a rate of {sample_rate:g} Hz")
        try:
            yield Instance(key, descriptor, handle, sample_rate)
        finally:
            descriptor.cleanup(handle)


def _parameter(declared: Any) -> Parameter:
    names: list[str] = []
    if declared.isQuantized and declared.valueNames:
        while len(names) < _MOST_VALUE_NAMES and declared.valueNames[len(names)]:
            names.append(text(declared.valueNames[len(names)]))
    numbers = (declared.defaultValue, declared.minValue, declared.maxValue, declared.quantizeStep)
    default, minimum, maximum, step = (float(f"{number:.6g}") for number in numbers)
    return Parameter(
        text(declared.identifier),
        text(declared.name),
        text(declared.description),
        default,
        minimum,
        maximum,
        text(declared.unit),
        step if declared.isQuantized else 0,
        tuple(names),
    )


def _number(parameter: Parameter, given: float | str) -> float:
    """The checked number for a value or a value's name. Other makers' names need not start at 0."""
    names = [name.lower() for name in parameter.choices]
    if isinstance(given, str) and given.lower() in names:
        return parameter.minimum + names.index(given.lower()) * parameter.step
    numeric = replace(parameter, choices=())
    try:
        return float(numeric.value(given))
    except MsaError as error:
        named = f", or {parameter.allowed}" if names else ""
        raise MsaError(f"{error}{named}") from None


def _feature(feature: Any, extra: Any) -> RawFeature:
    values = np.zeros(feature.valueCount if feature.values else 0, np.float32)
    if len(values):
        ffi().memmove(values, feature.values, values.nbytes)
    timed = extra is not None and extra.hasDuration
    return RawFeature(
        feature.sec + feature.nsec / _NANOSECONDS if feature.hasTimestamp else None,
        extra.durationSec + extra.durationNsec / _NANOSECONDS if timed else None,
        values,
        text(feature.label),
    )
