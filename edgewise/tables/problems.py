"""From a table's file to its problem."""

from algorithms.problem import Problem
from edgewise.files.disk import PathLike, naming
from edgewise.tables.jobs import line_problem
from edgewise.tables.options import Reading
from edgewise.tables.paths import tree_problem
from edgewise.tables.table import open_table


def read_table(path: PathLike, content: bytes, reading: Reading) -> Problem:
    with naming(path):
        table = open_table(content, reading)
        if not reading.networks:
            return line_problem(table, reading)
    return tree_problem(path, table, reading)
