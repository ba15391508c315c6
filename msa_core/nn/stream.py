"""Running a network of short reach on rows that are still arriving."""

from collections.abc import Callable

import numpy as np

from msa_core.arrays import Floats


class Stream:
    """Feed it rows in blocks of any size, then call `finish` once.

    `function` makes one row of every `step` rows of its arguments, and looks no further than
    `reach` of its own rows to either side. It is given `chunk` such rows at a time, with that
    margin, as soon as they are there. So the result does not depend on how the rows were fed.
    """

    def __init__(
        self, function: Callable[..., Floats], *, reach: int, chunk: int, step: int = 1
    ) -> None:
        self._function, self._reach, self._chunk, self._step = function, reach, chunk, step
        self._waiting: list[tuple[Floats, ...]] = []
        self._rows = 0
        self._margin = 0  # of the rows that wait, how many were answered with the last chunk
        self._results: list[Floats] = []

    def feed(self, *blocks: Floats) -> None:
        """The next rows of each argument, as many of each. They must not change afterwards."""
        self._waiting.append(blocks)
        self._rows += len(blocks[0])
        while self._rows >= (self._margin + self._chunk + self._reach) * self._step:
            self._answer()

    def finish(self) -> Floats:
        """The whole result; empty if no row was fed."""
        while self._rows > self._margin * self._step:
            self._answer()
        return np.concatenate(self._results) if self._results else np.zeros(0, np.float32)

    def _answer(self) -> None:
        arrays = [
            np.concatenate(blocks) if blocks[1:] else blocks[0]
            for blocks in zip(*self._waiting, strict=True)
        ]
        end = self._margin + self._chunk
        result = self._function(*(each[: (end + self._reach) * self._step] for each in arrays))
        self._results.append(result[self._margin : end])
        self._margin = min(self._reach, end)
        self._waiting = [tuple(each[(end - self._margin) * self._step :] for each in arrays)]
        self._rows = len(self._waiting[0][0])
