"""The table of instances and its ledgers, against plain loops."""

import random
from itertools import pairwise

import numpy as np
import pytest

from algorithms.model.expansion import expand
from algorithms.model.ledgers import PriceLedger
from edgewise.results.naming import Names
from tests.problems import placements, random_problem


def positions(instances, row):
    return [at for start, stop in instances.ranges_of(row) for at in range(start, stop)]


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_the_rows_are_the_placements(kind):
    for seed in range(20):
        problem = random_problem(kind, seed, demands=15, resources=3, size=40, capacities=(5, 10))
        names = Names(problem, instances := expand(problem))

        def cells(at, names=names):
            if kind == "tree":
                return [frozenset(names.edge_at(at))]
            resource = names.resource_at(at)
            return range(*names.instances.geometry.cuts[resource][at - names.instances.first_position[resource] :][:2])

        rows = [
            (
                names.demand_of(row),
                names.resource_of(row),
                {cell for at in positions(instances, row) for cell in cells(at)},
            )
            for row in range(len(instances))
        ]
        expected = [
            (d.id, resource.id, set(held)) for d in problem.demands for resource, _, held in placements(problem, d)
        ]
        assert len(rows) == len(expected)
        assert all(row in expected for row in rows)
        assert instances.length.tolist() == [len(held) for _, _, held in rows]
        if kind == "tree":
            assert all(set(map(frozenset, pairwise(names.booking(n).path))) == row[2] for n, row in enumerate(rows))


@pytest.mark.parametrize("kind", ["tree", "line"])
def test_sums_and_peaks_along_paths(kind):
    rng, instances = random.Random(0), expand(random_problem(kind, 1, demands=150, size=400))
    ledger, values = PriceLedger(instances.position_count, 1e6), np.zeros(instances.position_count)
    rows = np.arange(len(instances))
    held = [positions(instances, row) for row in rows]
    for _ in range(10):
        for _ in range(20):
            at, gain = rng.randrange(len(values)), rng.randrange(1, 64) / 8
            ledger.add([at, at], gain)
            values[at] += 2 * gain
        sums = [values[each].sum() for each in held]
        assert ledger.path_sums(*instances.gather_ranges(rows)).tolist() == instances.path_sums(values).tolist() == sums
        assert instances.peaks(values, rows).tolist() == [values[each].max() for each in held]
    assert ledger.values().tolist() == values.tolist()


def test_leaving_demands_out_keeps_the_rest():
    whole = expand(random_problem("tree", 2, demands=10, size=30))
    rest, kept = whole.without([0, 4]), [row for row in range(len(whole)) if whole.demand[row] not in (0, 4)]
    assert [rest.ranges_of(row) for row in range(len(rest))] == [whole.ranges_of(row) for row in kept]
    assert [len(rest.rows_of(demand)) for demand in (0, 4, 5)] == [0, 0, len(whole.rows_of(5))]
