"""Where the vertices of any graph are drawn. A point is a complex number, whose imaginary part runs down the page.

The layouts of networkx need SciPy from 500 vertices on, and take minutes on large graphs. This one starts from pivot
MDS (Brandes and Pich, 2006), and then evens out the distances to neighbours and pivots by stress majorization.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats

Points: TypeAlias = NDArray[np.complex128]
Adjacency: TypeAlias = Sequence[Sequence[int]]

# Pivots times vertices, and that times the sweeps over them.
_MOST_DISTANCES, _MOST_WORK = 400_000, 12_000_000
_LEAST_PIVOTS, _MOST_SWEEPS = 8, 100
_ASPECT = 1.6


def stated_points(graph: "nx.Graph[Any]") -> Points | None:
    """Each vertex's attribute `pos`, or else the vertices themselves if they are (row, column) as in a grid."""
    for pairs, turn in ((dict(graph.nodes(data="pos")).values(), np.conjugate), (graph, lambda z: 1j * z.conjugate())):
        with suppress(TypeError, ValueError, OverflowError):
            table = np.array(list(pairs), float)
            if table.shape == (len(graph), 2) and np.isfinite(table).all() and table.any():
                table /= abs(table).max()
                points: Points = turn(table[:, 0] + 1j * table[:, 1])
                return points
    return None


def computed_points(adjacency: Adjacency) -> Points:
    """A layout in which an edge is about 1 long. The connected parts stand in rows, the largest first."""
    parts, seen = [], set[int]()
    for vertex in range(len(adjacency)):
        if vertex not in seen:
            parts.append(list(_distances(adjacency, vertex)))
            seen.update(parts[-1])
    parts.sort(key=len, reverse=True)
    shapes = [_connected(adjacency, part) for part in parts]
    corners = [complex(shape.real.max() + 1, shape.imag.max() + 1) for shape in shapes]
    row_length = math.sqrt(_ASPECT * sum(corner.real * corner.imag for corner in corners))
    points, x, y, row_height = np.zeros(len(adjacency), complex), 0.0, 0.0, 0.0
    for part, shape, corner in zip(parts, shapes, corners, strict=True):
        if x >= row_length:
            x, y, row_height = 0.0, y + row_height, 0.0
        points[part] = shape + complex(x, y)
        x, row_height = x + corner.real, max(row_height, corner.imag)
    return points


def _connected(adjacency: Adjacency, part: list[int]) -> Points:
    """The layout of one connected part, which gets a share of the work by its size."""
    if len(part) <= 3:
        return np.array([0, 1, 0.5 + 0.87j][: len(part)], complex)
    count = min(len(part), max(_LEAST_PIVOTS, _MOST_DISTANCES // len(adjacency)), 100)
    pivots, distances = _pivots(adjacency, part, count)
    # The noise parts vertices that have the same distances to all pivots.
    points = _scaled(distances, pivots) + np.random.default_rng(0).normal(0, 0.1, (len(part), 2)) @ [1, 1j]
    numbers = {vertex: number for number, vertex in enumerate(part)}
    tails = np.repeat(np.arange(len(part)), [len(adjacency[vertex]) for vertex in part])
    heads = np.array([numbers[other] for vertex in part for other in adjacency[vertex]])
    # A pivot stands for all the vertices around it.
    weights = np.divide(len(part) / count, distances**2 + len(part) / count - 1, where=distances > 0, out=0 * distances)
    totals = weights.sum(axis=1) + np.bincount(tails)
    terms = (count + len(heads) / len(part)) * len(adjacency)
    for _ in range(min(_MOST_SWEEPS, 2 * len(part), math.ceil(_MOST_WORK / terms))):
        by_pivots = weights * (points[pivots] + distances * _directions(points[:, None] - points[pivots]))
        by_edges = points[heads] + _directions(points[tails] - points[heads])
        wanted = by_pivots.sum(axis=1) + np.bincount(tails, by_edges.real) + 1j * np.bincount(tails, by_edges.imag)
        points += 0.8 * (wanted / totals - points)
    return points - complex(points.real.min(), points.imag.min())


def _pivots(adjacency: Adjacency, part: list[int], count: int) -> tuple[list[int], Floats]:
    """Places in `part` that lie far apart, and a column of distances for each."""
    pivots, columns, nearest = [], [], np.full(len(part), np.inf)
    for _ in range(count):
        pivots.append(int(nearest.argmax()))
        columns.append(np.fromiter(map(_distances(adjacency, part[pivots[-1]]).get, part), float))
        nearest = np.minimum(nearest, columns[-1])
    return pivots, np.column_stack(columns)


def _scaled(distances: Floats, pivots: list[int]) -> Points:
    """Pivot MDS: the two main axes of the doubly centred squares of the distances."""
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    values, axes = np.linalg.eigh(centred.T @ centred)
    lengths = np.maximum(values[-2:], 1e-9 * values[-1]) ** 0.25
    points: Points = (centred @ axes[:, -2:] / lengths) @ [1j, 1]
    points *= distances.sum() / abs(points[:, None] - points[pivots]).sum()
    return points


def _directions(offsets: Points) -> Points:
    units: Points = offsets / np.maximum(abs(offsets), 1e-9)
    return units


def _distances(adjacency: Adjacency, source: int) -> dict[int, int]:
    distances, queue = {source: 0}, [source]
    for vertex in queue:
        further = distances[vertex] + 1
        for other in adjacency[vertex]:
            if other not in distances:
                distances[other] = further
                queue.append(other)
    return distances
