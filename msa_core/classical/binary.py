"""The double bar of a binary movement that is played without its repeats."""

import numpy as np

from msa_core.classical.movement import Movement
from msa_core.classical.pointing import Pointer, around, bell, nearby
from msa_core.classical.recapitulation import OPENING, Unrepeated

_EARLIEST, _LATEST = 0.2, 0.65  # of the movement
_LAST_CHORD = 5  # frames, that are held for longer than at the double bar
_SECOND_KEYS = [7, 3]  # the dominant and the relative major


def second_half(movement: Movement, point: Pointer) -> int:
    """The first half closes in the second key, much as the whole does. The second starts anew."""
    count, places = len(movement), np.arange(len(movement))
    music = Unrepeated.of(movement, [])
    ending = music.like_opening(max(count - OPENING - _LAST_CHORD, 0))[_SECOND_KEYS].max(axis=0)
    rhymes = [np.roll(ending, OPENING + _LAST_CHORD + shift) for shift in range(-3, 2)]
    clues = {
        **music.cue_clues(),
        "opening in the second key": 2 * music.like_opening(0)[_SECOND_KEYS].max(axis=0).clip(0.1),
        "ending in the second key": 2 * np.max(rhymes, axis=0).clip(0.1),
        **around("away", music.away, 10),
        **around("home", music.home, 40),
        **around("pace", music.pace, 4),
        **bell("place", places / count, 0.43, 0.07),
    }
    within = range(int(_EARLIEST * count), int(_LATEST * count))
    return int(nearby(point("second half", clues, within, places)).argmax())
