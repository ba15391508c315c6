"""Fills the caches of bytecode and kernels, so that a first run in a host compiles nothing."""

from collections.abc import Iterator
from typing import Any

from msa_core.errors import MsaError
from msa_vamp import catalogue, launch
from msa_vamp.catalogue.spec import Plugin


def variations(plugin: Plugin[Any]) -> Iterator[dict[str, str]]:
    """The defaults, and then each other choice of each parameter in turn."""
    yield {}
    for parameter in plugin.method_parameters:
        for index, choice in enumerate(parameter.choices):
            if index != parameter.default:
                yield {parameter.identifier: choice}


def main() -> None:
    from msa_core.features.front_end import extract
    from msa_core.synthetic import song
    from msa_vamp.worker.encoding import encode
    from msa_vamp.worker.head_start import HeadStart

    samples, _ = song("ABAB", rate=22050, bars=6)
    features = extract(samples, 22050)
    for plugin in catalogue.plugins():
        models = HeadStart(plugin).finish(features)
        for given in variations(plugin):
            encode(plugin.outputs, plugin.run(features, given, model=models), features.duration)


def warm() -> None:
    """Run every plugin once, in a process that is started as a worker is."""
    try:
        launch.for_this_python(__name__).run()
    except MsaError as error:
        raise MsaError(f"the plugins are installed, but a trial run failed: {error}") from None
