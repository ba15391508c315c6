"""The thread that begins an analysis while the host still sends audio."""

import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any

from msa_core.arrays import Floats
from msa_core.features.banks import HOP, RATE
from msa_core.features.recording import Features
from msa_core.limits import LONGEST_LIKELY_PIECE
from msa_core.listeners import Listener, hand_over
from msa_core.models import Models
from msa_vamp.catalogue.spec import Plugin

_MOST_FRAMES = LONGEST_LIKELY_PIECE * RATE / HOP


class HeadStart:
    """Imports a plugin's method, loads its kernels and models, and feeds its listeners.

    Whatever fails here is tried again by the analysis, which reports it.
    """

    def __init__(self, plugin: Plugin[Any]) -> None:
        self._models: Models | None = None
        self._listeners: Sequence[Listener] = ()
        self._loaded = threading.Event()
        self._frames = 0
        self._waiting: SimpleQueue[tuple[Mapping[str, Floats], int] | None] = SimpleQueue()
        threading.Thread(target=self._run, args=(plugin,), daemon=True).start()

    def hear(self, bands: Mapping[str, Floats]) -> None:
        """Take the front end's next frames."""
        if self._frames < _MOST_FRAMES:
            self._waiting.put((bands, self._frames))
        self._frames += len(bands["mel"])

    def finish(self, features: Features) -> Models | None:
        """Leave the rest to the analysis of these `features`, which must be given these models."""
        self._waiting.put(None)
        self._loaded.wait()
        hand_over(self._listeners, features)
        return self._models

    def _run(self, plugin: Plugin[Any]) -> None:
        try:
            with suppress(Exception):
                self._load(plugin)
        finally:
            self._loaded.set()
        with suppress(Exception):
            for bands, first in iter(self._waiting.get, None):
                for listener in self._listeners:
                    listener.hear(bands, first)

    def _load(self, plugin: Plugin[Any]) -> None:
        for module in plugin.modules:
            import_module(module)
        if kernels := sys.modules.get("msa_core.kernels"):
            kernels.load_cached()
        self._models = Models.of()
        self._listeners = plugin.prepare(self._models)
