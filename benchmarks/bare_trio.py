"""The floor for the agents: trio starts so many tasks, and wakes each ten times through its own channel.

It has the product's advantages: garbage is collected as seldom, and not at all at its exit.
"""

import gc
import sys

import trio

WAKE_UPS = 10


async def main(tasks: int) -> None:
    waiting, barrier = 0, trio.Event()

    async def sleeper(mail: trio.MemoryReceiveChannel[int]) -> None:
        nonlocal waiting
        for _ in range(WAKE_UPS):
            await mail.receive()
            waiting -= 1
            if not waiting:
                barrier.set()

    async with trio.open_nursery() as nursery:
        channels = []
        for _ in range(tasks):
            channel, mail = trio.open_memory_channel(1)
            channels.append(channel)
            nursery.start_soon(sleeper, mail)
        for round_ in range(WAKE_UPS):
            waiting, barrier = tasks, trio.Event()
            for channel in channels:
                channel.send_nowait(round_)
            await barrier.wait()


if __name__ == "__main__":
    tasks = int(sys.argv[1])
    gc.set_threshold(max(2_000_000, 100 * tasks), 100)
    trio.run(main, tasks)
    gc.freeze()
