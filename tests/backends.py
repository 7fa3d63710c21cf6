"""Backends as users write them, right and wrong."""

import os
import signal
import time

import trio


async def richest_first(node):
    rank = (-node.weight, node.id)
    while True:
        best = await node.minimum(rank)
        joined = best is None or rank < best
        blocked = await node.any(joined)
        if joined or blocked:
            return joined


async def talkative(node):
    """Uses every kind of call, and changes what it receives."""
    while True:
        rank = [node.rng.random(), node.id]
        ranks = await node.exchange(rank)
        joined = all(rank < other for other in ranks.values())
        rivals = list(ranks)
        ranks.clear()
        news = await (node.send(dict.fromkeys(rivals, "mine")) if joined else node.wait(1))
        await node.any(False)
        await node.minimum(node.round)
        if joined or news:
            return joined


async def always_joins(node):
    return True


async def never_joins(node):
    return False


async def ignores_ties(node):
    while True:
        best = await node.minimum(-node.weight)
        joined = best is None or -node.weight <= best
        if await node.any(joined) or joined:
            return joined


async def gives_up_early(node):
    best = await node.minimum(node.id)
    return best is None or node.id < best


async def wrong_on_large_stars(node):
    crowded = len(await node.exchange(None)) >= 6
    return await richest_first(node) or crowded


async def talks_for_ever(node):
    while True:
        await node.any(True)


async def chats_for_ever(node):
    while True:
        await node.exchange(0)


async def writes_to_nobody(node):
    await node.send({10**9: 1})


async def sleeps_for_ever(node):
    while True:
        await node.wait(10**6)


async def spins(node):
    while True:
        pass


async def blocks(node):
    time.sleep(3)


async def divides_by_zero(node):
    await node.any(True)
    return node.id / 0


async def exits(node):
    raise SystemExit(0)


async def mixes_calls(node):
    await (node.any(True) if node.id % 2 else node.minimum(0))
    return await richest_first(node)


async def compares_apples_and_oranges(node):
    await node.minimum("apple" if node.id % 2 else 0)


async def writes_to_strangers(node):
    await node.send({other: 1 for other in range(node.id_limit) if other != node.id})
    return await richest_first(node)


async def forgets_to_return(node):
    await richest_first(node)


async def awaits_trio(node):
    await trio.sleep(1)


def is_not_async(node):
    return True


async def prints(node):
    print("debugging", node.id)
    return await richest_first(node)


async def kills_rank_one(node):
    if os.environ.get("PMI_RANK") == "1":
        os.kill(os.getpid(), signal.SIGKILL)
    return await richest_first(node)


class Unpicklable(frozenset):
    def __reduce_ex__(self, protocol):
        raise TypeError("it stays here")


async def sends_the_unpicklable(node):
    await node.exchange(Unpicklable() if os.environ.get("PMI_RANK") == "1" else None)
    return await richest_first(node)


async def dawdles(node):
    """Says when the run is under way, and then takes its time."""
    with open("started", "a") as file:
        print(os.getpid(), file=file)
    time.sleep(0.05)
    return await richest_first(node)
