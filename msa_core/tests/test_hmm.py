from itertools import pairwise, product

import numpy as np
import pytest
from scipy.stats import norm

from msa_core.clustering.hmm import GaussianHmm, baum_welch, forward_backward, viterbi

STEPS, STATES = 5, 3


@pytest.fixture(params=range(3))
def small(request):
    """A random model's terms, and the probability of every path through it."""
    random = np.random.default_rng(request.param)
    densities = random.uniform(0.01, 2, (STEPS, STATES))
    initial, *rows = random.dirichlet(np.ones(STATES), STATES + 1)
    transitions = np.array(rows)
    chances = {
        path: initial[path[0]]
        * np.prod([transitions[move] for move in pairwise(path)])
        * densities[range(STEPS), path].prod()
        for path in product(range(STATES), repeat=STEPS)
    }
    return (np.log(densities), initial, transitions), chances


def test_viterbi_equals_exhaustive_search(small):
    terms, chances = small
    assert tuple(viterbi(*terms)) == max(chances, key=chances.get)


def test_forward_backward_equals_the_sum_over_all_paths(small):
    terms, chances = small
    total = sum(chances.values())
    occupancy, moves = np.zeros((STEPS, STATES)), np.zeros((STATES, STATES))
    for path, chance in chances.items():
        occupancy[range(STEPS), path] += chance / total
        np.add.at(moves, (path[:-1], path[1:]), chance / total)
    found = forward_backward(*terms)
    assert found.log_likelihood == pytest.approx(np.log(total))
    assert found.occupancy == pytest.approx(occupancy)
    assert found.moves == pytest.approx(moves)


def test_densities_are_gaussian():
    model = GaussianHmm(np.ones(1), np.ones((1, 1)), np.array([[1.0, -2.0]]), np.array([[4, 0.25]]))
    expected = norm(1, 2).logpdf(0.3) + norm(-2, 0.5).logpdf(0.7)
    assert model.log_densities(np.array([[0.3, 0.7]]))[0, 0] == pytest.approx(expected)


def test_baum_welch_recovers_a_model_from_a_poor_start():
    truth = np.tile(np.repeat([0, 1], 25), 12)
    points = np.random.default_rng(0).normal(2.0 * truth)[:, None]
    guess = np.eye(2)[(points[:, 0] > 0).astype(int)]
    model = baum_welch(points, guess, added_variance=0.01, most_rounds=100)
    assert model.means[:, 0] == pytest.approx([0, 2], abs=0.15)
    assert model.transitions.diagonal() == pytest.approx(24 / 25, abs=0.02)
    path = viterbi(model.log_densities(points), model.initial, model.transitions)
    assert (path == truth).mean() > 0.96


def test_equal_points_and_an_unused_state_do_not_collapse_the_model():
    points = np.ones((50, 3))
    model = baum_welch(points, np.tile([1.0, 0.0], (50, 1)), added_variance=0.1)
    assert model.variances.min() >= 0.1
    assert model.transitions.min() > 0
    assert not viterbi(model.log_densities(points), model.initial, model.transitions).any()
