"""Problems of kinds that people bring every day, in which a few demands make very many instances."""

import random

from edgewise import Line, LineDemand, LineProblem

_DAY = 24 * 60
_WEEK = 7 * _DAY


def like_rooms(bookings: int = 2000, rooms: int = 500, nights: int = 14, seed: int = 0) -> LineProblem:
    """Stays of up to a week, each open to any room. They ask for more nights than there are."""
    rng = random.Random(seed)
    stays = [(rng.randrange(nights), rng.randint(1, 7)) for _ in range(bookings)]
    jobs = [
        LineDemand(f"b{number}", arrival, arrival + length, profit=length * rng.randint(60, 200))
        for number, (arrival, length) in enumerate(stays)
    ]
    return LineProblem([Line(f"room {number}") for number in range(rooms)], jobs)


def free_week(jobs: int = 300, machines: int = 1, shortest: int = _WEEK, seed: int = 0) -> LineProblem:
    """Jobs of up to four hours that may start at any five minutes of a window, which lasts at least `shortest`."""
    rng = random.Random(seed)

    def job(number: int) -> LineDemand:
        window = 5 * rng.randint(shortest // 5, _WEEK // 5)
        release = 5 * rng.randint(0, (_WEEK - window) // 5)
        return LineDemand(f"j{number}", release, release + window, 5 * rng.randint(3, 48), rng.randint(10, 1000))

    return LineProblem([Line(f"machine {number}") for number in range(machines)], list(map(job, range(jobs))), step=5)
