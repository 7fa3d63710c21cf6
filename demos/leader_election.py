"""Elect a leader in each connected part of a network, by flooding the largest id."""

import networkx as nx

import edgewise


async def elect_leader(node: edgewise.Node) -> int:
    """Pass on each larger id that comes, and sleep in between. The input is a bound on the network's diameter."""
    leader, last_round = node.id, node.input
    node.state["leader"] = leader
    news = await node.exchange(leader)
    while True:
        best = max(news.values(), default=leader)
        if node.round >= last_round:
            return max(leader, best)
        if best > leader:
            leader = node.state["leader"] = best
            news = await node.exchange(leader)
        else:
            news = await node.wait(last_round - node.round)


if __name__ == "__main__":
    graph = nx.connected_watts_strogatz_graph(200, 4, 0.1, seed=1)
    inputs = dict.fromkeys(graph, len(graph))
    run = edgewise.simulate(graph, elect_leader, inputs=inputs, max_bits=8)
    print(f"Leaders: {set(run.outputs.values())}, after {run.stats.messages:,} messages of at most 8 bits")

    crash = edgewise.Faults(drop=0.2, crashes=[edgewise.Crash(199, round=3)])
    recording = edgewise.Recording()
    run = edgewise.simulate(graph, elect_leader, inputs=inputs, faults=crash, observer=recording)
    print(f"Leaders once {set(run.lost)} has crashed for good: {set(run.outputs.values())}")
    edgewise.write_report(graph, run, "leader_election.html", recording, title="Electing a leader, with a crash")
    print("To watch that run, open leader_election.html")
