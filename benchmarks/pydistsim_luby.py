"""Luby's algorithm in PyDistSim, on the edge list given as a JSON file. Prints the seconds that the simulation took.

It runs in an environment of its own, as PyDistSim pins an old networkx. Building the network is not timed.
"""

import json
import random
import sys
import time
from collections import defaultdict
from pathlib import Path

from pydistsim import BidirectionalNetwork, NodeAlgorithm, Simulation, StatusValues, disable_logger
from pydistsim.message import Message


class Luby(NodeAlgorithm):
    """Odd rounds carry ranks, and even ones who joined. A node that is beaten says so in place of its next rank."""

    class Status(StatusValues):
        UNDECIDED = "UNDECIDED"
        DONE = "DONE"

    S_init, S_term = (Status.UNDECIDED,), (Status.DONE,)

    def initializer(self):
        for node in self.network.nodes():
            node.status = self.Status.UNDECIDED
            node.push_to_inbox(Message(meta_header=NodeAlgorithm.INI, destination=node))

    @Status.UNDECIDED
    def spontaneously(self, node, message):
        node.memory.setdefault("heard", defaultdict(dict))
        node.memory.update(round=0, rivals=list(node.neighbors()), joined=False)
        self.speak(node, random.random())
        self.advance(node)

    @Status.UNDECIDED
    def receiving(self, node, message):
        round_, value = message.data
        node.memory.setdefault("heard", defaultdict(dict))[round_][message.source] = value
        if "round" in node.memory:
            self.advance(node)

    @Status.DONE
    def default(self, *_):
        pass

    def speak(self, node, value):
        node.memory.update(round=node.memory["round"] + 1, said=value)
        self.send(node, (node.memory["round"], value), node.memory["rivals"])

    def advance(self, node):
        memory = node.memory
        while len(heard := memory["heard"][memory["round"]]) == len(memory["rivals"]):
            if memory["round"] % 2:
                memory["rivals"] = [rival for rival, rank in heard.items() if rank is not None]
                memory["joined"] = done = all(memory["said"] < heard[rival] for rival in memory["rivals"])
                self.speak(node, done)
            else:
                memory["rivals"] = [rival for rival, joined in heard.items() if not joined]
                done = any(heard.values())
                self.speak(node, None if done else random.random())
            if done:
                node.status = self.Status.DONE
                return


if __name__ == "__main__":
    disable_logger()
    random.seed(0)
    edges, network = json.loads(Path(sys.argv[1]).read_text()), BidirectionalNetwork()
    nodes = [network.add_node(pos=(1, 1)) for _ in range(1 + max(map(max, edges)))]
    network.add_edges_from((nodes[u], nodes[v]) for u, v in edges)
    simulation = Simulation(network, (Luby,), check_restrictions=False)
    began = time.perf_counter()
    simulation.run()
    seconds = time.perf_counter() - began
    for node in nodes:
        assert node.memory["joined"] != any(other.memory["joined"] for other in network.neighbors(node))
    print(seconds)
