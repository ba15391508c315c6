"""The beats and bars of a recording."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Beats:
    """Rising `times`, each with its place in the bar, from 1, and its tempo in beats a minute.

    Silence has no beats, and a recording without a pulse has none at all.
    """

    times: tuple[float, ...] = ()
    places: tuple[int, ...] = ()
    tempi: tuple[float, ...] = ()

    @property
    def bars(self) -> tuple[float, ...]:
        """The times of the downbeats."""
        return tuple(t for t, place in zip(self.times, self.places, strict=True) if place == 1)

    @property
    def tempo(self) -> float | None:
        """The median tempo in beats a minute, or None if there are no beats."""
        from statistics import median  # slow to import, and no worker needs it

        return median(self.tempi) if self.tempi else None
