"""From a table's file to its problem."""

from algorithms.model.problem import Problem
from edgewise.files.disk import PathLike, naming
from edgewise.files.tables.jobs import line_problem
from edgewise.files.tables.options import Reading
from edgewise.files.tables.paths import tree_problem
from edgewise.files.tables.table import open_table


def read_table(path: PathLike, content: bytes, reading: Reading) -> Problem:
    with naming(path):
        table = open_table(content, reading)
        if not reading.networks:
            return line_problem(table, reading)
    return tree_problem(path, table, reading)
