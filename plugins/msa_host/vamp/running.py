"""Running an installed plugin over audio, and giving its features their times."""

from collections.abc import Mapping
from math import floor

from msa_host.audio import AudioStream
from msa_host.vamp.framing import Framer
from msa_host.vamp.instance import RawFeature, instantiated
from msa_host.vamp.libraries import Key
from msa_host.vamp.results import Feature, OutputInfo, PluginInfo, PluginResult, Timing


def describe(key: Key) -> PluginInfo:
    with instantiated(key) as instance:
        return instance.info()


def run(
    key: Key,
    audio: AudioStream,
    parameters: Mapping[str, float | str],
    *,
    step: int | None = None,
    block: int | None = None,
) -> PluginResult:
    with instantiated(key, audio.sample_rate) as instance:
        instance.set_parameters(parameters)
        index = instance.info().output_index(key.output)
        layout = instance.initialise(audio.channels, step, block)
        output = instance.info().outputs[index]
        features: list[Feature] = []

        def keep(raw_features: list[RawFeature], now: float) -> None:
            for raw in raw_features:
                time = _time(output, raw, now, features[-1].time if features else None)
                features.append(Feature(time, raw.duration, raw.values, raw.label))

        framer = Framer(layout)
        position = layout.block // 2 if layout.spectral else 0  # a spectrum is timed at its centre
        for buffer in framer.buffers(audio.blocks()):
            now = position / audio.sample_rate
            keep(instance.process(buffer, now, index), now)
            position += layout.step
        keep(instance.finish(index), position / audio.sample_rate)
    duration = framer.samples / audio.sample_rate
    return PluginResult(output, tuple(features), duration, audio.sample_rate)


def _time(output: OutputInfo, feature: RawFeature, now: float, previous: float | None) -> float:
    """`now` is the time of the block that gave the feature."""
    if output.timing is Timing.EACH_STEP:
        return now
    if output.timing is Timing.FIXED_RATE and output.rate > 0:
        if feature.time is not None:
            return floor(feature.time * output.rate + 0.5) / output.rate
        return 0.0 if previous is None else (round(previous * output.rate) + 1) / output.rate
    return now if feature.time is None else feature.time
