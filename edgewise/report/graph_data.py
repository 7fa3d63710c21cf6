"""All that a simulation's page knows, as JSON. Vertices and texts go by number, and `scripts/simulation` reads it."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from agents.framework.details import fields_of, text_of
from algorithms.errors import InputError
from edgewise.framework.simulation import MisResult, SimulationResult
from edgewise.report.frames import Frame, Strike
from edgewise.report.graph_layout import computed_points, stated_points
from edgewise.report.numbering import Numbering
from edgewise.report.recording import Recording
from edgewise.report.replay_data import frame_outline, replay_outline
from transport.faults.plan import CUT, LOST_EDGE, ONE_WAY_CUT

MOST_EDGES = 500_000
_GRID = 100_000


class GraphData:
    """Gathers a graph, the result of a run on it and a recording into the one JSON value that the page holds."""

    def __init__(self, graph: "nx.Graph[Any]", result: SimulationResult | MisResult) -> None:
        self._graph, self._result = graph, result
        self._numbers = numbers = {vertex: number for number, vertex in enumerate(graph)}
        named = {*(result.members if isinstance(result, MisResult) else result.outputs), *result.lost}
        if result.stats.agents != len(graph) or not named <= numbers.keys():
            raise InputError("the result names other vertices than the graph; give the one on which it ran")
        undirected = graph.to_undirected(as_view=True) if graph.is_directed() else graph
        self._adjacency = [[numbers[other] for other in near if other != me] for me, near in undirected.adjacency()]
        self.edge_count = sum(map(len, self._adjacency)) // 2
        self._texts = Numbering[str]()

    def document(self, recording: Recording | None) -> dict[str, Any]:
        """The JSON value. A state or an output is its fields' names and values in turn; a lost vertex has no output."""
        points = stated_points(self._graph)
        if points is None:
            points = computed_points(self._adjacency)
        table = np.array([points.real, points.imag])
        table -= table.min(axis=1, keepdims=True, initial=np.inf)
        xs, ys = np.rint(table / (table.max(initial=0) or 1) * _GRID).astype(int).tolist()
        shown = self._adjacency if self.edge_count <= MOST_EDGES else ()
        return {
            "names": [text_of(vertex) for vertex in self._graph],
            "xs": xs,
            "ys": ys,
            "edges": [end for one, near in enumerate(shown) for other in near if one < other for end in (one, other)],
            "edgeCount": self.edge_count,
            "outputs": [self._output(vertex) for vertex in self._graph],
            "lostEdges": [[self._numbers[end] for end in edge] for edge in self._result.lost_edges],
            "replay": recording and replay_outline(recording) | {"frames": list(map(self._frame, recording.frames))},
            "texts": list(self._texts),
        }

    def _output(self, vertex: Hashable) -> list[int] | None:
        if vertex in self._result.lost:
            return None
        if isinstance(self._result, MisResult):
            return self._fields({"output": text_of(vertex in self._result.members)})
        output = self._result.outputs[vertex]
        is_record = isinstance(output, tuple) and hasattr(output, "_asdict")
        return self._fields(fields_of(output._asdict() if is_record else {"output": output}))

    def _fields(self, fields: Mapping[str, str]) -> list[int]:
        return [self._texts[text] for entry in fields.items() for text in entry]

    def _frame(self, frame: Frame) -> dict[str, Any]:
        numbers, texts = self._numbers, self._texts
        try:
            return frame_outline(frame) | {
                "tick": frame.tick,
                "calls": [
                    [numbers[vertex], texts[kind], texts[value], *map(numbers.__getitem__, to)]
                    for vertex, (kind, value, to) in frame.calls.items()
                ],
                "states": [[numbers[vertex], *self._fields(state)] for vertex, state in frame.states.items()],
                "returns": [each for vertex, text in frame.returns.items() for each in (numbers[vertex], texts[text])],
                "outages": list(map(self._strike, frame.outages)),
                "glitches": list(map(self._strike, frame.examples.get("glitch", ()))),
            }
        except KeyError:
            raise InputError("the recording names other vertices than the graph; give that of this run") from None

    def _strike(self, strike: Strike) -> list[Any]:
        """Its kind, its first tick, how many it lasts, and its vertex or its edge's two."""
        ends: Any = strike.demand if strike.kind in (CUT, ONE_WAY_CUT, LOST_EDGE) else [strike.demand]
        return [strike.kind, strike.tick, strike.ticks, *(self._numbers[end] for end in ends)]
