"""A sonata form without its repeats: how the exposition returns, and clues to the boundaries."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from msa_core.arrays import Floats, Ints, moving_average, unit_rows
from msa_core.classical.alignment import NEVER, Alignment, Costs, Path
from msa_core.classical.movement import PART, PHRASE, SECTION, Movement
from msa_core.classical.pointing import Clues, around, bell, nearness
from msa_core.classical.repeats import Repeat, played_once
from msa_core.features.chroma import transposed

STEP = 2  # frames that are aligned as one
_EVEN_LIKENESS = 0.42
# The transition is rewritten, so skipping is cheap, but each change of key has its price.
_COSTS = Costs(bend=0.15, gap=4.0, skip=0.03)
_ODD_KEY = 0.06  # a frame, for any transposition but those that bring a second theme home
# A layer for each transposition, and a last in which the relative major returns as the tonic minor
_USUAL_LAYERS = (0, 5, 9, 8, 12)
_INTO_MINOR = np.add.outer((0, 12), (0, 1, 2, 4, 3, 5, 6, 7, 9, 8, 10, 11)).ravel()
_PLAIN_RETURN = 8.0  # the gain of a second group that has surely been found
_LEAST_LAG, _LATEST_ROW = 0.25, 0.62  # of the movement
OPENING, _THEME = 16, 60  # frames
_LONG_RUN, _LONG_GAP = 0.25, 16  # of the gain of the best, and frames
_LOW_CUE, _STILL = -7.0, -0.8  # a logit, and the pace of a held chord


@dataclass(frozen=True, eq=False)
class Unrepeated:
    """For each frame, its `cues` and `pace`, and from the tonic its `chords` and `keys`.

    `kept` has the frames' places in the movement. The exposition ends before the frame `limit`.
    """

    chords: Floats
    cues: Floats
    keys: Floats
    pace: Floats
    kept: Ints
    limit: int

    @classmethod
    def of(cls, movement: Movement, taken: list[Repeat]) -> "Unrepeated":
        kept, cues = played_once(len(movement), taken), movement.cues.copy()
        for each in taken:  # Two playings are two chances to hear each cue.
            later = np.arange(each.again + 1, each.end)
            lags = np.interp(later, each.path.columns, each.path.columns - each.path.rows)
            cues[later] = (cues[later] + movement.cues[(later - lags).round().astype(int)]) / 2
        down = -(movement.tonality.main // 2)
        keys = np.roll(movement.tonality.chances[kept], down, axis=1)
        chords = transposed(movement.likeness.chords[kept], down)
        return cls(chords, cues[kept], keys, movement.pace[kept], kept, len(kept))

    def __len__(self) -> int:
        return len(self.cues)

    @cached_property
    def home(self) -> Floats:
        return np.asarray(self.keys[:, 0].sum(axis=1))

    @cached_property
    def away(self) -> Floats:
        """The chance of a usual second key: the dominant, a mediant or the submediant, in major."""
        return np.asarray(self.keys[:, 7].sum(axis=1) + self.keys[:, [3, 4, 8], 0].sum(axis=1))

    @cached_property
    def _backwards(self) -> Alignment:
        """From the end to the start, so that its totals say what follows from each beginning."""
        count = len(self) // STEP
        steps = unit_rows(self.chords[: count * STEP].reshape(count, STEP, 24).sum(axis=1))
        rows = steps[: min(self.limit // STEP, int(_LATEST_ROW * count)) + 1][::-1]
        later = steps[int(_LEAST_LAG * count) :][::-1]
        moved = _in_every_key(rows)
        moved = np.concatenate([moved, moved[:, 9:10, _INTO_MINOR]], axis=1)
        gains = (moved.reshape(-1, 24) @ later.T).reshape(len(rows), -1, len(later))
        gains -= (_EVEN_LIKENESS + _ODD_KEY * ~np.isin(range(13), _USUAL_LAYERS))[:, None]
        for row in range(len(rows)):
            gains[row, :, len(later) - (len(rows) - 1 - row) :] = NEVER / 1000
        return Alignment(gains, _COSTS)

    def returns(self, row: int, semitones: int | slice = 0) -> Floats:
        """For each frame, what an alignment gains that starts there with the music of `row`."""
        totals = self._backwards.totals[::-1][row // STEP :][:2, semitones, ::-1]
        best = totals.reshape(-1, totals.shape[-1]).max(axis=0).repeat(STEP)
        count = len(self) // STEP * STEP
        return np.pad(best, (count - len(best), len(self) - count), constant_values=-20).clip(-20)

    def path(self, row: int, column: int) -> Path:
        """The best alignment from about these two frames, in whatever key it starts."""
        totals, last = self._backwards.totals, len(self) // STEP - 1
        top = max(len(totals) - 3 - row // STEP, 0)
        left = int(np.clip(last - column // STEP - 1, 0, totals.shape[2] - 1))
        near = totals[top : top + 3, :, left : left + 3]
        down, layer, across = map(int, np.unravel_index(near.argmax(), near.shape))
        found = self._backwards.path_to(top + down, layer, left + across)
        rows, columns = STEP * (len(totals) - 1 - found.rows), STEP * (last - found.columns)
        return _trimmed(Path(rows[::-1], found.layers[::-1], columns[::-1], found.gains[::-1]))

    def like_opening(self, start: int) -> Floats:
        """(12, frames): how like the frames from `start` are those from each, in each key."""
        opening = _in_every_key(self.chords[start : start + OPENING].reshape(-1, 24))
        products = opening @ self.chords.reshape(-1, 24).T
        padded = np.pad(products, ((0, 0), (0, 0), (0, OPENING)))
        diagonals = [padded[k, :, k : k + len(self)] for k in range(len(opening))]
        return np.asarray(np.mean(diagonals, axis=0))

    def exposition_clues(self) -> Clues:
        """For the end of an introduction, which is slow, and does not return with the rest."""
        totals = self._backwards.totals[::-1, 0].max(axis=1).repeat(STEP)
        gains = np.pad(totals, (0, len(self)), mode="edge")[: len(self)]
        places = np.arange(len(self))
        following = np.minimum(places + _THEME // 2, len(self) - 1)
        so_far = self.pace.cumsum() / (places + 1)
        still = 5 * ((self.pace < _STILL) - np.mean(self.pace < _STILL))
        later = {
            **self.cue_clues(),
            "quickening": 3 * (moving_average(self.pace, _THEME)[following] - so_far),
            "quickening at once": -2 * np.subtract(*around("", self.pace, 12).values()),
            "slow so far": -3 * so_far * np.minimum(places / 24, 1),
            "restates the opening": 3 * self.like_opening(0)[0].clip(0.3) - 0.9,
            "still so far": still.cumsum() / (places + 24),
            **around("still", still, 48),
            "early": np.exp(-places / 24),
        }
        return {
            **{name: values * (places >= STEP) for name, values in later.items()},
            "at the start": 1.0 * (places < STEP),
            "return": (gains - gains.max()).clip(-10) / 5,
            "opening returns": (gains - np.roll(gains, -_THEME // 2)).clip(-2, 5) / 3,
            "home": around("home", self.home, 24)["home after 24"],
        }

    def recapitulation_clues(self, start: int) -> Clues:
        share = (np.arange(len(self)) - start) / (len(self) - start)
        at_home, anywhere = self.returns(start), self.returns(start, slice(None))
        opening = self.like_opening(start)
        return {
            **self.cue_clues(),
            "return": (at_home - at_home.max()).clip(-12) / 4,
            "return in any key": (anywhere - anywhere.max()).clip(-12) / 4,
            "opening": opening[0].clip(0.2),
            "opening in the subdominant": opening[5].clip(0.2),
            **around("home", self.home, 24),
            **bell("place", share, 0.6, 0.1),
        }

    def development_clues(self, start: int, path: Path) -> Clues:
        """Where the second group is not found again, the keys and proportions must do."""
        places, reprise = np.arange(len(self)), path.columns[0]
        matched = _by_row(path, path.gains, len(self)) > 0
        counterparts, lengths = _counterparts(path, len(self)), (places - start).clip(1)
        last = path.rows[_second_group(path)[1]]
        second_key = self.keys[max(last - _THEME, 0) : last + 1].sum(axis=(0, 2))[1:].argmax() + 1
        by_return = {
            **{f"{name} in return": c[counterparts] for name, c in self.cue_clues(1).items()},
            **nearness("end of return", places - path.rows[-1], 5, 25),
            **_distances("end of the second group", places - last),
            **nearness("end in return", counterparts - len(self), 12),
            **around("matched", matched, 24),
            **around("second key", self.keys[:, second_key].sum(axis=1), 16),
            **around("second key", self.keys[:, second_key].sum(axis=1), 64),
        }
        otherwise = {
            **around("away", self.away, 16),
            **around("away", self.away, 64),
            **bell("share", lengths / (len(self) - start), 0.33, 0.06),
            **bell("place", lengths / max(reprise - start, 1), 0.62, 0.1),
        }
        trust = np.clip(path.gains[path.layers > 0].sum() / _PLAIN_RETURN, 0, 1)
        return {
            **self.cue_clues(),
            **around("pace", self.pace, 8),
            **around("home", self.home, 24),
            "opening in any key": 2 * self.like_opening(start).max(axis=0).clip(0.3),
            **{name: trust * values for name, values in by_return.items()},
            **{name: (1 - 0.8 * trust) * values for name, values in otherwise.items()},
        }

    def theme_clues(self, start: int, end: int, path: Path) -> Clues:
        places = np.arange(len(self))
        share = ((places - start) / max(end - start, 1)).clip(0, 1)
        counterparts = _counterparts(path, len(self))
        matched = _by_row(path, path.gains, len(self)) > 0
        moved = _by_row(path, path.layers, len(self)) > 0
        second = self.keys[(start + 2 * end) // 3 : end].sum(axis=(0, 2))[1:].argmax() + 1
        opening = self.like_opening(start)
        clues = {
            **self.cue_clues(),
            **{f"{name} in return": c[counterparts] for name, c in self.cue_clues(1).items()},
            "opening": opening[0].clip(0.3),
            "opening in any key": opening.max(axis=0).clip(0.3),
            **_distances("start of the second group", places - path.rows[_second_group(path)[0]]),
            **_distances("end of the first run", places - path.rows[np.r_[_runs(path), 0][1] - 1]),
            **around("pace", self.pace, 6),
            **around("pace", self.pace, 24),
            **{f"place {at}": np.exp(-(((share - at / 6) * 6) ** 2)) for at in range(7)},
        }
        for name, values in (
            ("home", self.home),
            ("second key", self.keys[:, second].sum(axis=1)),
            ("as it was", matched & ~moved),
            ("transposed", matched & moved),
        ):
            clues |= around(name, values, 20)
            # The better a frame parts the exposition into without and with, the higher
            lead = np.cumsum((values - 0.5) * ((places >= start) & (places < end)))
            clues[f"{name} so far"] = lead / max(end - start, 1) * 8
        return clues

    def start_cues(self, path: Path) -> Floats:
        """The logit of a section's start at about each frame, heard in its return too."""
        own = np.log(np.convolve(np.exp(self.cues[:, SECTION]), np.ones(3) / 2, "same"))
        again = np.max([np.roll(own, k) for k in (-1, 0, 1)], axis=0)[
            _counterparts(path, len(self))
        ]
        has_returned = _by_row(path, np.ones(len(path.rows)), len(self)) > 0
        return np.where(has_returned, (own + again) / 2, own)

    def cue_clues(self, reach: int = 0) -> dict[str, Floats]:
        cues = np.max([np.roll(self.cues, k, axis=0) for k in range(-reach, reach + 1)], axis=0)
        columns = {"phrase cue": PHRASE, "section cue": SECTION, "part cue": PART}
        return {name: cues[:, column].clip(_LOW_CUE) / 2 for name, column in columns.items()}


def _in_every_key(chords: Floats) -> Floats:
    """(frames, 24) as (frames, semitones up, 24)"""
    return np.stack([transposed(chords, semitones) for semitones in range(12)], axis=1)


def _runs(path: Path) -> Ints:
    """The first index of each stretch of the path without a gap or a change of key."""
    leaps = np.maximum(np.diff(path.rows), np.diff(path.columns)) > 2 * STEP
    return np.flatnonzero(np.r_[True, leaps | (np.diff(path.layers) != 0)])


def _second_group(path: Path) -> tuple[int, int]:
    """The first and last index of what returns transposed at length; or else of the whole path."""
    firsts = _runs(path)
    gains = np.add.reduceat(path.gains, firsts) * (path.layers[firsts] > 0)
    long = np.flatnonzero(gains >= _LONG_RUN * gains.max())
    return int(firsts[long[0]]), int(np.r_[firsts[1:], len(path.rows)][long[-1]]) - 1


def _trimmed(path: Path) -> Path:
    """Without what matches after the second group and a gap: a coda may quote the development."""
    later = np.arange(len(path.rows) - 1) >= _second_group(path)[1]
    gaps = np.flatnonzero(later & (np.diff(path.rows) > _LONG_GAP))
    return path.part(slice(gaps[0] + 1 if len(gaps) else None))


def _by_row(path: Path, values: Floats | Ints, count: int) -> Floats:
    """The path's values at each frame that it passes, and zero in its gaps."""
    result = np.zeros(count + 2 * STEP)
    for offset in reversed(range(2 * STEP)):
        result[path.rows + offset] = values
    return result[:count]


def _counterparts(path: Path, count: int) -> Ints:
    places = np.arange(count)
    lags = np.interp(places, path.rows, path.columns - path.rows)
    return np.asarray((places + lags).round().astype(int).clip(0, count - 1))


def _distances(name: str, frames: Ints) -> dict[str, Floats]:
    """How far each frame lies before the named place, and how far after it."""
    sides = {"before": -frames, "after": frames}
    return {f"{side} the {name}": np.log1p(each.clip(0) / 6) for side, each in sides.items()}
