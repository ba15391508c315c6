from itertools import combinations, pairwise, product

import numpy as np
import pytest

from msa_core.naming import OTHER, PART_NAMES
from msa_core.naming.ngram import NGram
from msa_core.segmenters.fitness.graph import Graph, possible_pairs, possible_segments
from msa_core.segmenters.fitness.search import best_description
from msa_core.segmenters.fitness.settings import Settings

RATIO = 2.0
NGRAM = NGram.fit([["intro", "verse", "chorus"], ["verse", "chorus", OTHER, "verse"]], order=3)


class Case:
    """Random borders and probabilities, and the paper's fitness written out plainly."""

    def __init__(self, seed, segments_at_most, required=False):
        random = np.random.default_rng(seed)
        self.borders = np.r_[0, random.integers(5, 12, segments_at_most).cumsum()]
        self.segments = possible_segments(len(self.borders), required=required)
        pairs = possible_pairs(self.segments)
        chances = random.uniform(0.02, 0.98, len(pairs))
        # Long segments are made unlikely, or the best description would often be a single one.
        alone = pairs[:, 0] == pairs[:, 1]
        chances[alone] **= np.diff(self.segments)[:, 0] ** 2 / 2
        chances = chances.clip(1e-4)
        self.chance = {
            (tuple(self.segments[first]), tuple(self.segments[second])): chance
            for (first, second), chance in zip(pairs, chances, strict=True)
        }
        self.graph = Graph.of(self.borders, self.segments, chances, RATIO)

    def equation_1(self, spans, groups):
        total = 0.0
        for (one, group), (other, its_group) in product(zip(spans, groups, strict=True), repeat=2):
            lengths = [self.borders[end] - self.borders[start] for start, end in (one, other)]
            if group == its_group and max(lengths) > RATIO * min(lengths):
                return -np.inf
            chance = self.chance[min(one, other), max(one, other)]
            total += np.prod(lengths) * np.log(chance if group == its_group else 1 - chance)
        return total / self.borders[-1] ** 2

    def equation_22(self, spans, groups, weight):
        catch_all = PART_NAMES.index(OTHER)
        likelihood = NGRAM.log_likelihood([PART_NAMES[min(group, catch_all)] for group in groups])
        likelihood -= NGRAM.catch_all_cost * len({group for group in groups if group >= catch_all})
        return self.equation_1(spans, groups) + weight * likelihood / (len(groups) + 1)

    def segmentations(self):
        last = len(self.borders) - 1
        for count in range(last):
            for inner in combinations(range(1, last), count):
                yield list(pairwise([0, *inner, last]))

    def found(self, settings, ngram=None):
        best = best_description(self.graph, settings, ngram)
        return list(map(tuple, self.segments[best.segments])), best.groups.tolist(), best.fitness


def groupings(count, named=0):
    """Every way to group `count` segments; groups from `named` on are opened in order."""
    if count == 0:
        return [[]]
    return [
        [*groups, group]
        for groups in groupings(count - 1, named)
        for group in range(max([named - 1, *groups]) + 2)
    ]


@pytest.mark.parametrize("seed", range(12))
def test_the_search_equals_exhaustive_search(seed):
    case = Case(seed, 6)
    best = max(
        (case.equation_1(spans, groups), spans, groups)
        for spans in case.segmentations()
        for groups in groupings(len(spans))
    )
    spans, groups, fitness = case.found(Settings())
    assert (spans, groups) == best[1:]
    assert fitness == pytest.approx(best[0])


@pytest.mark.parametrize("seed", range(2))
def test_the_search_with_names_equals_exhaustive_search(seed):
    case = Case(seed, 4)
    best = max(
        case.equation_22(spans, groups, 0.2)
        for spans in case.segmentations()
        for groups in groupings(len(spans), named=len(PART_NAMES) - 1)
    )
    spans, groups, fitness = case.found(Settings(naming_weight=0.2, patience=100), NGRAM)
    assert fitness == pytest.approx(best)
    assert case.equation_22(spans, groups, 0.2) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(6))
def test_equation_17_equals_equation_1(seed):
    case = Case(seed, 14)
    spans, groups, summed_updates = case.found(Settings(alpha=2, beta=1))
    assert len(spans) > 2
    assert summed_updates == pytest.approx(case.equation_1(spans, groups))


def test_more_tokens_find_fitter_descriptions():
    cases = [Case(seed, 12) for seed in range(6)]
    greedy = np.array([case.found(Settings(alpha=1, beta=1))[2] for case in cases])
    wide = np.array([case.found(Settings())[2] for case in cases])
    assert (wide >= greedy).all()
    assert (wide > greedy).any()


def test_required_borders_are_all_used():
    spans, _, fitness = Case(0, 30, required=True).found(Settings(alpha=5, beta=2, patience=1))
    assert spans == list(pairwise(range(31)))
    assert np.isfinite(fitness)
