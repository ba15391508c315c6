"""Networks that hear the bands as they arrive, so that a worker can give them a head start."""

import threading
from collections.abc import Iterable, Mapping
from weakref import WeakKeyDictionary

from msa_core.arrays import Floats
from msa_core.features.recording import Features
from msa_core.nn import Stream

_FRAMES_AT_ONCE = 4096  # a stream joins what it is fed, and so would copy hours of bands


class Listener:
    """Feeds the named `banks` to a `stream`, whose result depends only on them and on `learnt`."""

    def __init__(self, learnt: object, banks: tuple[str, ...], stream: Stream) -> None:
        self._learnt, self._banks, self._stream = learnt, banks, stream
        self._frames = 0
        self._lock = threading.Lock()

    def hear(self, bands: Mapping[str, Floats], first: int) -> None:
        """Take the frames from number `first` on, but for those that it has had already."""
        with self._lock:
            while (start := self._frames - first) < len(bands[self._banks[0]]):
                new = [bands[name][start : start + _FRAMES_AT_ONCE] for name in self._banks]
                self._frames += len(new[0])
                self._stream.feed(*new)

    def answer(self, features: Features) -> Floats:
        """The result for a whole recording. A listener that has begun on it takes over."""
        listener = _begun.get(features, {}).pop(self._learnt, self)
        listener.hear({name: features.band(name) for name in self._banks}, 0)
        return listener._stream.finish()


_begun: WeakKeyDictionary[Features, dict[object, Listener]] = WeakKeyDictionary()


def hand_over(listeners: Iterable[Listener], features: Features) -> None:
    """Leave listeners that have heard the first frames of `features` for the analysis to find."""
    _begun[features] = {each._learnt: each for each in listeners}
