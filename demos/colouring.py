"""Colour a graph with Δ + 1 colours, where Δ is its largest degree, by trying colours at random."""

import networkx as nx

import edgewise


async def colour(node: edgewise.Node) -> int:
    """Try a colour that no neighbour has kept, and keep it unless a neighbour tries it too."""
    free = set(range(await node.degree() + 1))
    while True:
        choice = node.state["colour"] = node.rng.choice(sorted(free))
        rivals = await node.exchange(choice)
        if choice not in rivals.values():
            await node.exchange(choice)
            return choice
        # Those who keep a colour say so in this round.
        kept = await node.wait(1)
        free -= set(kept.values())


if __name__ == "__main__":
    graph = nx.random_geometric_graph(500, 0.07, seed=1)
    recording = edgewise.Recording()
    run = edgewise.simulate(graph, colour, observer=recording)
    largest_degree = max(degree for _, degree in graph.degree)
    clashes = sum(run.outputs[u] == run.outputs[v] for u, v in graph.edges)
    print(f"{len(set(run.outputs.values()))} colours for a largest degree of {largest_degree}, with {clashes} clashes")
    print(f"{run.stats.rounds} rounds, {run.stats.messages:,} messages, {run.stats.bits:,} bits")
    edgewise.write_report(graph, run, "colouring.html", recording, title="Colouring at random")
    print("To watch the run, open colouring.html")
