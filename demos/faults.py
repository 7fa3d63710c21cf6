"""One problem: calm, in a storm, with crashes, and with recovery off."""

import attrs

import edgewise
from edgewise import Crash, Faults, Partition

if __name__ == "__main__":
    problem = edgewise.generate_line(200)
    calm = edgewise.solve(problem, improve="fill")
    print(f"Calm: profit {calm.profit:,} in {calm.stats.rounds} rounds.")

    storm = Faults(drop=0.3, duplicate=0.2, delay=4, reorder=True, partitions=[Partition(["j1", "j2"], 10, ticks=400)])
    result = edgewise.solve(problem, improve="fill", faults=storm)
    stats = result.stats
    print(f"\nA storm: {stats.dropped:,} packets dropped, {stats.duplicated:,} duplicated, {stats.delayed:,} delayed.")
    print(f"  After {stats.retransmitted:,} retransmissions, the same schedule: {result.schedule == calm.schedule}.")

    first, second, third = (booking.demand for booking in calm.schedule[:3])
    crashes = [Crash(first, round=20, ticks=50), Crash(second, round=90, ticks=5), Crash(third, round=120)]
    result = edgewise.solve(problem, improve="fill", faults=Faults(crashes=crashes))
    edgewise.verify(problem, result)
    print(f"\nCrashes: {result.stats.restarts} processors restarted from their journals, and {result.lost[0]} is lost.")
    print(f"  The others earn {result.profit:,}, and prove that at most {result.upper_bound:,} is possible.")

    try:
        edgewise.solve(problem, improve="fill", faults=attrs.evolve(storm, recover=False))
    except edgewise.InvariantError as error:
        print(f"\nThe same storm with recovery off:\n  {error}")
