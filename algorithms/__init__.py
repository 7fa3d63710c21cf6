"""The mathematics: problem model, decompositions, raise rules, certificate, MIS backends, central solvers."""
