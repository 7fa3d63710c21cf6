"""The combiners against the definition, on many random inputs."""

import random

import pytest

from transport.routing.neighbourhoods import by_topics

VALUES = {
    "small integers": lambda rng: rng.randrange(5),
    "huge integers": lambda rng: 2**63 + rng.randrange(-3, 3),
    "floats": lambda rng: rng.random(),
    "mixed numbers": lambda rng: rng.choice([2**53 + 1, float(2**53), 2**53 + 2]),
    "pairs": lambda rng: (rng.randrange(3), str(rng.random())),
}


def random_subscriptions(rng):
    subscriptions, actor, longest = [], 0, rng.choice([1, 4, 40])
    for node in range(0, 3 * rng.choice([1, 5, 20, 60]), 3):
        actor += rng.random() < 0.7
        resource, start = rng.randrange(2), 0
        for _ in range(rng.randint(1, 2)):
            start += rng.randrange(30)
            stop = start + rng.randint(1, longest)
            subscriptions.append((node, actor, resource, start, stop))
            start = stop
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
            least = [min((said[other] for other in near[node] if other in said), default=None) for node in said]
            assert neighbourhood.minima(list(said), list(said.values())) == least
            assert neighbourhood.reached(flagged, list(said)) == [not near[node].isdisjoint(flagged) for node in said]
