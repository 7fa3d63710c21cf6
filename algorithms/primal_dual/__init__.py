"""The paper's mathematics: decompositions, layers, raise rules, and the parameters that follow from them."""
