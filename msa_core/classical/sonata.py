"""Sonata form, from the top down: the repeats, the recapitulation, and then the themes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.classical.evidence import Plan, is_dance, is_rondo, sonata_evidence
from msa_core.classical.movement import SECTION, Movement, Reading, Span, frames, peak_near
from msa_core.classical.pointing import Clues, Pointer, nearby
from msa_core.classical.recapitulation import Unrepeated
from msa_core.classical.repeats import Repeat
from msa_core.classical.themes import SHORTEST_THEME, exposition_themes, returned_themes
from msa_core.naming import THEMES

SHORTEST = frames(40)

_LEAST_DEVELOPMENT = frames(10)
_LEAST_EXPOSITION, _LEAST_SECOND_HALF = 0.19, 0.35  # of the movement without their repeat
_LONGEST_INTRODUCTION = 0.35
_LEAST_CODA, _SHORTEST_CODA = 0.19, frames(15)


def read_sonata(movement: Movement, repeats: list[Repeat], point: Pointer) -> Reading | None:
    first, second = _repeat_signs(repeats, len(movement))
    taken = [each for each in (first, second) if each]
    music = Unrepeated.of(movement, taken)
    kept = music.kept
    if len(kept) < SHORTEST:
        return None
    signs = (first.again, first.end) if first else (None, second.again if second else None)
    start, end = (None if each is None else int(np.searchsorted(kept, each)) for each in signs)
    music = replace(music, limit=end or len(kept))

    def pointed(boundary: str, clues: Clues, within: range) -> Floats:
        return nearby(point(boundary, clues, within, kept)) * np.isin(range(len(kept)), within)

    count = len(music)
    if start is None:
        latest = int(min(_LONGEST_INTRODUCTION * count, 0.6 * music.limit))
        start = int(pointed("exposition", music.exposition_clues(), range(latest)).argmax())
    start *= start >= SHORTEST_THEME
    earliest = end or start + (count - start) // 3
    within = range(min(earliest, count - 2 * SHORTEST_THEME - 1), count - 2 * SHORTEST_THEME)
    reprise = int(pointed("recapitulation", music.recapitulation_clues(start), within).argmax())
    path = music.path(start, reprise)
    if end is None:
        # There is no development only if all up to the recapitulation returns in it.
        latest = reprise - _LEAST_DEVELOPMENT * (path.rows[-1] < reprise - _LEAST_DEVELOPMENT)
        within = range(min(start + (reprise - start) // 3, latest), latest + 1)
        end = int(pointed("development", music.development_clues(start, path), within).argmax())
    end = reprise if reprise - end < SHORTEST_THEME else end
    plan = Plan(start, end, reprise, path)
    clues, within = music.theme_clues(start, end, path), range(start, end)
    chances = {name: point(name, clues, within, kept) for name in THEMES[1:]}
    stated = exposition_themes(chances, music.start_cues(path), start, end)
    coda = int(np.searchsorted(kept, second.end)) if second else _coda(music, plan)
    parts, themes = _spans(music, plan, stated, coda)
    evidence = sonata_evidence(music, plan)
    large, small = (_repeated(each, kept, taken, movement) for each in (parts, themes))
    is_other = is_rondo(music, plan) or is_dance(plan, evidence, bool(second))
    return Reading(large, evidence, small, far_fetched=is_other)


def _repeat_signs(repeats: list[Repeat], count: int) -> tuple[Repeat | None, Repeat | None]:
    """The exposition's repeat, and that of all that follows it."""
    second = next(
        (
            each
            for each in reversed(repeats)
            if each.start > 0.1 * count and each.length > _LEAST_SECOND_HALF * (count - each.length)
            if each.end > 0.8 * count
        ),
        None,
    )
    once = count - (second.length if second else 0)
    for each in repeats:
        rest = once - each.length
        is_early = each.start < _LONGEST_INTRODUCTION * rest and each.again < 0.7 * rest
        if each is not second and is_early and each.length > _LEAST_EXPOSITION * rest:
            return each, second
    return None, second


def _coda(music: Unrepeated, plan: Plan) -> int:
    start = peak_near(music.cues[:, SECTION], plan.path.column_at(plan.development), frames(2))
    is_long = len(music) - start >= max(_LEAST_CODA * len(music), _SHORTEST_CODA)
    return start if is_long and start > plan.recapitulation + SHORTEST // 4 else len(music)


def _spans(
    music: Unrepeated, plan: Plan, stated: list[Span], coda: int
) -> tuple[list[Span], list[Span]]:
    edges = [0, plan.exposition, plan.development, plan.recapitulation, coda, len(music)]
    names = ("introduction", "exposition", "development", "recapitulation", "coda")
    spans = zip(names, pairwise(edges), strict=True)
    parts = [Span(low, name, name) for name, (low, high) in spans if high - low > 2]
    themes = []
    for part in parts:
        if part.name == "exposition":
            themes += stated
        elif part.name == "recapitulation":
            themes += returned_themes(stated, plan.path, music.cues, part.start, coda)
        else:
            themes.append(part)
    return parts, themes


def _repeated(
    spans: list[Span], kept: Ints, taken: list[Repeat], movement: Movement
) -> tuple[Span, ...]:
    """The spans in the movement's own frames, with those of each first playing."""
    placed = [each._replace(start=int(kept[each.start])) for each in spans]
    for repeat in taken:
        path, cues = repeat.path, movement.cues[:, SECTION]
        inside = [each for each in placed if repeat.again <= each.start < repeat.end]
        for each in inside:
            lag = np.interp(each.start, path.columns, path.columns - path.rows)
            start = peak_near(cues, round(each.start - lag), 1)
            if each is inside[0] or repeat.start < start < repeat.again:
                placed.append(each._replace(start=repeat.start if each is inside[0] else start))
    first, *others = sorted(placed)
    return (first._replace(start=0), *others)
