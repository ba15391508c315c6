"""Edit distance between forms, whatever the parts are called (Peiszer et al., section 4.2)."""

import math
from collections.abc import Callable, Hashable, Sequence
from itertools import combinations, permutations

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import linear_sum_assignment

from msa_core.evaluation.frames import aligned, contingency, labels_at
from msa_core.results.structure import Section

# A section becomes as many characters as it has thousandths of the piece: that is its weight.
CHARACTERS = 1000
MOST_RENAMINGS_TRIED_IN_FULL = 720
MOST_PARTS_SWAPPED = 24


def formal_distance(first: Sequence[Hashable], second: Sequence[Hashable]) -> int:
    """The least edit distance over one-to-one renamings of the parts (equation 3).

    With more than 720 renamings, this is the best found by swapping pairs of names, starting from
    the renaming under which most positions agree.
    """
    if not first or not second:
        return max(len(first), len(second))
    fewer, more = sorted((_numbered(first), _numbered(second)), key=max)
    renamed_count, name_count = max(fewer) + 1, max(more) + 1
    source, target = ("".join(map(chr, form)) for form in (fewer, more))

    def distance(names: Sequence[int]) -> int:
        return Levenshtein.distance(source.translate(dict(enumerate(names))), target)

    if math.perm(name_count, renamed_count) <= MOST_RENAMINGS_TRIED_IN_FULL:
        return min(map(distance, permutations(range(name_count), renamed_count)))

    shared = min(len(fewer), len(more))
    table = contingency(np.array(fewer[:shared]), np.array(more[:shared]))
    square = np.pad(table, [(0, name_count - size) for size in table.shape])
    names = linear_sum_assignment(square, maximize=True)[1].tolist()
    longest = np.argsort(-np.bincount(more)[names], kind="stable")[:MOST_PARTS_SWAPPED].tolist()
    swaps = [pair for pair in combinations(longest, 2) if min(pair) < renamed_count]
    return _least_by_swapping(distance, names, swaps)


def formal_distance_ratio(reference: Sequence[Section], estimate: Sequence[Section]) -> float:
    """One minus the duration-weighted formal distance over the duration (equation 5)."""
    true, found = aligned(reference, estimate)
    times = (np.arange(CHARACTERS) + 0.5) * max(section.end for section in true) / CHARACTERS
    first, second = (labels_at(sections, times)[0].tolist() for sections in (true, found))
    return 1 - formal_distance(first, second) / CHARACTERS


def _numbered(form: Sequence[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(part, len(numbers)) for part in form]


def _least_by_swapping(
    distance: Callable[[Sequence[int]], int], names: list[int], swaps: list[tuple[int, int]]
) -> int:
    least, improved = distance(names), True
    while improved:
        improved = False
        for one, other in swaps:
            swapped = names.copy()
            swapped[one], swapped[other] = names[other], names[one]
            if (tried := distance(swapped)) < least:
                names, least, improved = swapped, tried, True
    return least
