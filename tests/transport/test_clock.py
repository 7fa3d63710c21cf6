"""The barrier, and who may speak to whom."""

import pytest
import trio

from transport.actors import open_pool
from transport.clock import AccessError, RoundClock, Statistics
from transport.cluster import OneProcess
from transport.messages import EXCHANGE, Outbox
from transport.routing.router import CallRouter
from transport.routing.topics import by_topics


def clock_on(pool, access=lambda actor: {0}):
    return RoundClock(pool, OneProcess(), Statistics(), access)


async def test_no_message_arrives_in_the_round_that_sent_it():
    arrivals = []

    async def actor(port, _):
        me = port.address
        subscriptions = [(me, me, 0, 0, 1)]
        while True:
            # However the tasks interleave inside a round, the barrier holds.
            for _ in range(me % 4):
                await trio.lowlevel.checkpoint()
            answers = await port.turn(Outbox([(me, EXCHANGE, clock.now)], subscriptions=subscriptions))
            arrivals.extend(clock.now - sent for sent in answers.heard[0][1].values())
            subscriptions = ()

    async with open_pool(actor) as pool:
        clock = clock_on(pool)
        traffic = await clock.round("test", dict.fromkeys(range(70)))
        router = CallRouter((by_topics(traffic.subscriptions), {n: n for n in range(70)}), clock.statistics)
        for _ in range(3):
            assert [node for node, _, _ in traffic.calls] == list(range(70))
            traffic = await clock.round("test", router.route(traffic.calls, ()))
    assert arrivals == [1] * (3 * 70 * 69)


@pytest.mark.parametrize("outbox", [Outbox(posts=[(1, "news")]), Outbox(subscriptions=[(0, 0, 1, 0, 1)])])
async def test_an_actor_cannot_speak_on_a_resource_that_is_not_its_own(outbox):
    async def actor(port, _):
        port.leave(outbox)

    with pytest.raises(AccessError, match="actor 0 spoke on resource 1"):
        async with open_pool(actor) as pool:
            await clock_on(pool).round("test", {0: None})


@pytest.mark.parametrize("count", [4, 100])
def test_the_same_topic_on_two_resources_joins_nobody(count):
    nodes = list(range(count))
    neighbourhood = by_topics([(node, node, node % 2, 0, 5) for node in nodes])
    assert neighbourhood.reached([0], nodes) == [node > 0 and node % 2 == 0 for node in nodes]
    assert set(neighbourhood.neighbours(1)) == set(nodes[3::2])


async def test_only_those_with_a_message_wake():
    woken = []

    async def actor(port, message):
        while True:
            woken.append((port.address, message))
            message = await port.turn(Outbox())

    async with open_pool(actor) as pool:
        clock = clock_on(pool)
        await clock.round("test", {0: "a", 1: "a"})
        await clock.round("test", {1: "b"})
    assert sorted(woken) == [(0, "a"), (1, "a"), (1, "b")]
    assert clock.statistics == Statistics(rounds=2, wakeups=3)


async def test_an_actors_error_ends_the_round_as_itself():
    async def actor(port, _):
        with port:
            if port.address:
                raise KeyError("mine")
            await port.turn(Outbox())

    with pytest.raises(KeyError, match="mine"):
        async with open_pool(actor) as pool:
            await clock_on(pool).round("test", {0: None, 1: None})
