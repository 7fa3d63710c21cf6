"""The combiners against the definition, on many random inputs."""

import math
import random
from fractions import Fraction

import pytest

from transport.routing.combiners import COMBINERS
from transport.routing.topics import by_topics

VALUES = {
    "small integers": lambda rng: rng.randrange(5),
    "huge integers": lambda rng: 2**63 + rng.randrange(-3, 3),
    "floats": lambda rng: rng.random(),
    "mixed numbers": lambda rng: rng.choice([2**53 + 1, float(2**53), 2**53 + 2]),
    "pairs": lambda rng: (rng.randrange(3), str(rng.random())),
}


def random_subscriptions(rng):
    """Each node has one range, as on a line, or up to two single topics, as on a tree."""
    subscriptions, actor, longest, topics = [], 0, rng.choice([0, 0, 1, 4, 40]), rng.choice([3, 30])
    for node in range(0, 3 * rng.choice([1, 5, 20, 60]), 3):
        actor += rng.random() < 0.7
        resource, start = rng.randrange(2), rng.randrange(topics)
        if longest:
            subscriptions.append((node, actor, resource, start, start + rng.randint(1, longest)))
        else:
            subscriptions += [(node, actor, resource, at, at + 1) for at in {start, rng.randrange(topics)}]
    return subscriptions


def adjacent(a, b):
    return a[0] != b[0] and (a[1] == b[1] or (a[2] == b[2] and a[3] < b[4] and b[3] < a[4]))


@pytest.mark.parametrize("draw", VALUES.values(), ids=VALUES)
def test_combined_answers_equal_those_heard_pair_by_pair(draw):
    rng = random.Random(0)
    for _ in range(120):
        subscriptions = random_subscriptions(rng)
        near = {each[0]: set() for each in subscriptions}
        for a in subscriptions:
            near[a[0]] |= {b[0] for b in subscriptions if adjacent(a, b)}
        density = rng.choice([0.2, 0.7, 1])
        said = {node: draw(rng) for node in near if node == 0 or rng.random() < density}
        flagged = [node for node in said if rng.random() < 0.2]
        whole = by_topics(subscriptions)
        assert {node: set(whole.neighbours(node)) for node in near} == near
        for neighbourhood in (whole, whole.among(said)):
            heard = [[said[other] for other in near[node] if other in said] for node in said]
            for kind, combine in (("minimum", min), ("maximum", max)):
                answers = COMBINERS[kind](neighbourhood, list(said), list(said.values()))
                assert answers == [combine(values, default=None) for values in heard]
            assert neighbourhood.reached(flagged, list(said)) == [not near[node].isdisjoint(flagged) for node in said]


@pytest.mark.parametrize(
    ("draw", "add"),
    [
        (lambda rng: rng.randint(-9, 9), sum),
        (lambda rng: rng.getrandbits(70), sum),
        (lambda rng: Fraction(1, rng.randint(1, 9)), sum),
        (lambda rng: rng.random() * 10.0 ** rng.randint(-30, 30), math.fsum),
    ],
    ids=["small integers", "huge integers", "fractions", "floats of all sizes"],
)
def test_a_sum_is_exact_and_counts_each_neighbour_once(draw, add):
    rng = random.Random(1)
    for _ in range(100):
        subscriptions = random_subscriptions(rng)
        said = {each[0]: draw(rng) for each in subscriptions if each[0] == 0 or rng.random() < 0.8}
        near = [{b[0] for a in subscriptions if a[0] == node for b in subscriptions if adjacent(a, b)} for node in said]
        expected = [add(said[other] for other in others if other in said) for others in near]
        assert COMBINERS["sum"](by_topics(subscriptions), list(said), list(said.values())) == expected
