"""The MIS backends, one to a file. Each uses the public `Node` alone."""

from algorithms.mis.coloring import coloring
from algorithms.mis.decomposition import decomposition
from algorithms.mis.ghaffari import ghaffari
from algorithms.mis.luby import luby
from algorithms.mis.node import Backend

BACKENDS: dict[str, Backend] = {
    "luby": luby,
    "coloring": coloring,
    "decomposition": decomposition,
    "ghaffari": ghaffari,
}
