"""Network files (GraphML, GML, node-link JSON, edge lists), and the trees taken from them."""
