"""Write an MIS backend, check it, and schedule with it."""

import edgewise
from edgewise.testing import MisCheckError, check_mis


async def richest_first(node: edgewise.Node) -> bool:
    """The most profitable contender in each neighbourhood joins. The id breaks ties."""
    rank = (-node.weight, node.id)
    while True:
        best = await node.minimum(rank)
        joined = best is None or rank < best
        if await node.any(joined) or joined:
            return joined


async def hasty(node: edgewise.Node) -> bool:
    """Wrong: whoever loses the first round gives up, even if the winner gives up too."""
    best = await node.minimum(node.id)
    return best is None or node.id < best


if __name__ == "__main__":
    print(check_mis(richest_first), end="\n\n")
    try:
        check_mis(hasty)
    except MisCheckError as error:
        print(error, end="\n\n")

    problem = edgewise.generate_line(1000)
    for name, backend in {"luby": "luby", "richest_first": richest_first}.items():
        result = edgewise.solve(problem, mis=backend, improve="none")
        print(f"{name:<14} profit {result.profit:,} after the two phases, in {result.stats.rounds:,} rounds")
