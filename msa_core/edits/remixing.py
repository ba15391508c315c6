"""From what the user wishes to the spans of the source that are played."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from msa_core.arrays import Floats
from msa_core.drawing.axis import clock
from msa_core.drawing.lanes import by_name
from msa_core.edits import splicing
from msa_core.edits.choosing import Choice, is_called, merged, regions_meant
from msa_core.edits.joins import CUTS_SINGING, OUT_OF_STEP, Joins
from msa_core.edits.search import SLACK, Goal, Route, Span, best_routes
from msa_core.errors import MsaError
from msa_core.limits import LONGEST_SECONDS
from msa_core.results import Join, Remix, Section, Structure
from msa_core.sections import GAPS

MOST_SHORT = 2.5  # seconds

_MOST_VARIANTS = 50
_SHORT_SECOND_COST, _INEXACT_SECOND_COST, _LOST_SECOND_COST = 0.15, 0.6, 8.0
_SHORTEST_ISLAND = 3.0  # seconds between dropped spans; less is not worth two joins
_SAME_PLACE = 0.06  # of a repeat, by which its two playings may have drifted apart
_MOVED_BEATS = 4  # of a join between ordered parts


@dataclass(frozen=True)
class Wishes:
    """As the options of `msa remix`. `variant` 0 is the best edit."""

    length: float | None = None
    exact: bool = False
    keep: Sequence[Choice] = ()
    drop: Sequence[Choice] = ()
    order: Sequence[Choice] = ()
    variant: int = 0

    def __post_init__(self) -> None:
        if self.length is not None and not 1 <= self.length <= LONGEST_SECONDS:
            raise MsaError(f"the length must be 1 to {LONGEST_SECONDS} s, not {self.length:g}")
        if not 0 <= self.variant < _MOST_VARIANTS:
            raise MsaError(f"the variant must be 0 to {_MOST_VARIANTS - 1}, not {self.variant}")
        if self.order and (self.length or self.keep or self.drop or self.variant):
            raise MsaError("an order is the whole edit: give no length, keep, drop or variant too")
        if self.exact and not self.length:
            raise MsaError("an exact edit needs a length")
        if not (self.length or self.drop or self.order):
            raise MsaError("give a length, parts to drop, or an order")


class _Plan(NamedTuple):
    start: float
    route: Route
    end: float


def remixed(
    samples: Floats,
    rate: int,
    joins: Joins,
    structure: Structure,
    singing: Sequence[Section],
    wishes: Wishes,
) -> Remix:
    """The edit of `samples`, (samples, channels), that comes nearest to the `wishes`."""
    duration = len(samples) / rate

    def meant(choices: Sequence[Choice]) -> list[list[Section]]:
        return [regions_meant(each, structure, singing, duration) for each in choices]

    if wishes.order:
        plan = _ordered(joins, meant(wishes.order))
    else:
        kept, dropped = (
            [each for found in meant(of) for each in found] for of in (wishes.keep, wishes.drop)
        )
        plan = _searched(
            joins, _goal(joins, structure, kept, dropped, wishes, duration), wishes.variant
        )
    cuts = [splicing.placed(samples, rate, *joins.times[list(jump)]) for jump in plan.route]
    edges = [round(plan.start * rate), *(at for cut in cuts for at in cut), round(plan.end * rate)]
    spans = list(zip(edges[::2], edges[1::2], strict=True))
    natural = sum(stop - start for start, stop in spans) / rate
    if wishes.length and 0 < natural - wishes.length <= SLACK * (1 + len(cuts)):
        natural = wishes.length
    length = round((wishes.length if wishes.exact and wishes.length else natural) * rate)
    spans = _cut_to(spans, length)
    times = accumulate(stop - start for start, stop in spans[:-1])
    made = tuple(
        Join(time / rate, leaves / rate, enters / rate, *joins.verdict(*jump))
        for time, (leaves, enters), jump in zip(times, cuts, plan.route, strict=False)
    )
    faults = _length_faults(wishes, natural, plan.end - joins.music[1]) + _join_faults(made)
    labelled = (_labelled(start / rate, stop / rate, structure) for start, stop in spans)
    return Remix(tuple(labelled), made, length / rate, faults)


def _goal(
    joins: Joins,
    structure: Structure,
    kept: list[Section],
    dropped: list[Section],
    wishes: Wishes,
    duration: float,
) -> Goal:
    for one in kept:
        for other in dropped:
            if min(one.end, other.end) - max(one.start, other.start) > 2 * SLACK:
                raise MsaError(f"cannot keep {one.label} and drop {other.label}: they overlap")
    dropped = [_as_a_repeat(each, joins, structure) for each in dropped]
    gone, (start, end) = list(merged(dropped, 0 if kept else _SHORTEST_ISLAND)), (0.0, duration)
    if gone and gone[0][0] < joins.music[0] + (SLACK if kept else _SHORTEST_ISLAND / 2):
        start = gone.pop(0)[1]
    if gone and gone[-1][1] > joins.music[1] - (SLACK if kept else _SHORTEST_ISLAND / 2):
        end = gone.pop()[0]
    if min(end, joins.music[1]) - start < _SHORTEST_ISLAND / 2 and dropped:
        raise MsaError("nothing of the music is left without what is dropped")
    gone = [_without_upbeat(each, joins, structure) for each in gone]
    if wishes.length is None:
        return Goal((start, end), end - start, None, _LOST_SECOND_COST, merged(kept), tuple(gone))
    spare = max(0, end - joins.music[1]) * wishes.exact  # silence at the end may be cut
    regions = structure.form or structure.named_sections
    return Goal(
        (start, end),
        wishes.length,
        (wishes.length - MOST_SHORT, wishes.length + spare),
        _INEXACT_SECOND_COST if wishes.exact else _SHORT_SECOND_COST,
        merged(kept),
        tuple(gone),
        merged(each for each in regions if is_called(each, "chorus") and each not in dropped),
    )


def _as_a_repeat(dropped: Section, joins: Joins, structure: Structure) -> Section:
    """A repeated exposition is left out from wherever its two playings are most alike.

    Their endings differ, so the edit must reach the second ending by way of the first playing.
    """
    first = next((each for each in structure.form if abs(each.end - dropped.start) < SLACK), None)
    if not (first and all(is_called(each, "exposition") for each in (first, dropped))):
        return dropped
    times = joins.times
    leaves = (times > first.start + first.duration / 2) & (times <= first.end)
    enters = (times > dropped.start) & (times <= dropped.end)
    in_step = np.abs(times - times[:, None] - first.duration) < _SAME_PLACE * first.duration
    costs = np.where(leaves[:, None] & enters & in_step, joins.costs, np.inf)
    if not np.isfinite(costs.min()):
        return dropped
    jump = times[list(np.unravel_index(costs.argmin(), costs.shape))]
    return Section(float(jump[0]), float(jump[1]), dropped.label)


def _without_upbeat(dropped: Span, joins: Joins, structure: Structure) -> Span:
    """The next region's first line may begin in the last bar of one that is dropped."""
    start, end = dropped
    beat = joins.nearest(end)
    is_boundary = any(abs(each.start - end) < SLACK for each in structure.sections)
    rests = [
        time for time in joins.times[:beat][~joins.sung[:beat]] if time > end - joins.bar - SLACK
    ]
    return (
        (start, max(rests))
        if is_boundary and joins.sung[beat] and rests and max(rests) > start
        else dropped
    )


def _searched(joins: Joins, goal: Goal, variant: int) -> _Plan:
    routes = best_routes(joins, goal, variant + 1)
    if not routes:
        raise MsaError("there are no beats to join on around what is dropped")
    if len(routes) <= variant:
        raise MsaError(f"there is no variant {variant} of this edit; the last is {len(routes) - 1}")
    return _Plan(goal.whole[0], routes[variant], goal.whole[1])


def _ordered(joins: Joins, choices: list[list[Section]]) -> _Plan:
    """A name that several regions share means the next of them, or else the first."""
    parts = [choices[0][0]]
    for found in choices[1:]:
        parts.append(
            next((each for each in found if each.start >= parts[-1].end - SLACK), found[0])
        )
    route = []
    for earlier, later in pairwise(parts):
        if abs(earlier.end - later.start) > SLACK:
            route.append(_best_near(joins, earlier, later))
    beats = [beat for jump in route for beat in jump]
    edges = [parts[0].start, *joins.times[beats], parts[-1].end]
    if (np.diff(edges)[::2] < 4 * SLACK).any():
        raise MsaError("a part of the order is too short to join: it holds no whole beat")
    return _Plan(parts[0].start, tuple(route), parts[-1].end)


def _best_near(joins: Joins, earlier: Section, later: Section) -> tuple[int, int]:
    """The join may move by some beats, to spare a sung upbeat or to keep the place in the bar."""

    def near(time: float, part: Section) -> list[int]:
        beat = joins.nearest(time)
        beats = range(max(beat - _MOVED_BEATS, 0), min(beat + _MOVED_BEATS + 1, len(joins.times)))
        reach = abs(joins.times[beat] - time) + part.duration / 3
        return [each for each in beats if abs(joins.times[each] - time) <= reach]

    leaves, enters = joins.nearest(earlier.end), joins.nearest(later.start)

    def cost(jump: tuple[int, int]) -> tuple[bool, bool, int, int]:
        late, skipped = jump[0] - leaves, jump[1] - enters
        out_of_step, cuts = (bool(joins.faults[each][jump]) for each in (OUT_OF_STEP, CUTS_SINGING))
        return out_of_step, cuts or late != skipped, abs(late) + abs(skipped), late

    jumps = [
        (row, column) for row in near(earlier.end, earlier) for column in near(later.start, later)
    ]
    return min(jumps, key=cost)


def _cut_to(spans: list[splicing.Span], length: int) -> list[splicing.Span]:
    starts = accumulate((stop - start for start, stop in spans), initial=0)
    return [
        (start, min(stop, start + length - at))
        for (start, stop), at in zip(spans, starts, strict=False)
        if at < length
    ]


def _labelled(start: float, end: float, structure: Structure) -> Section:
    held = [
        each.label
        for each in structure.form or by_name(structure.sections, structure.names)
        if each.label not in GAPS
        and min(each.end, end) - max(each.start, start) > min(1.0, (end - start) / 3)
    ]
    return Section(start, end, " to ".join(held[:1] + held[1:][-1:]))


def _length_faults(wishes: Wishes, natural: float, spare: float) -> tuple[str, ...]:
    asked = wishes.length
    if (
        asked is None
        or asked - MOST_SHORT <= natural <= asked + max(spare, 0) * wishes.exact + 1e-4
    ):
        return ()
    kept = (
        "the opening, the ending and what is to be kept"
        if wishes.keep
        else "the opening and the ending"
    )
    remedy = (", and is faded out" if natural > asked else ", and silence follows") * wishes.exact
    return (f"no edit with {kept} lasts {asked:g} s; the nearest lasts {natural:.1f} s{remedy}",)


def _join_faults(joins: Sequence[Join]) -> tuple[str, ...]:
    weak = [each for each in joins if each.fault]
    if not weak:
        return ()
    worst = min(weak, key=lambda each: each.score)
    others = f", as may {len(weak) - 1} more" * (len(weak) > 1)
    return (
        f"found no edit with only good joins; the weakest, at {clock(worst.time, 1)} with a score "
        f"of {worst.score:.2f}, may be heard{others}: {worst.fault}",
    )
