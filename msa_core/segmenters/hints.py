"""What a user already knows of a piece (the experiments of Paulus and Klapuri, section III-C)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hints:
    """Times are inner boundaries in seconds, rising.

    `candidates` may become boundaries, beside those that the method finds. `boundaries`, if given,
    are the result's boundaries exactly. `groups` has one label for each section between them.
    """

    candidates: tuple[float, ...] = ()
    boundaries: tuple[float, ...] | None = None
    groups: tuple[str, ...] | None = None
