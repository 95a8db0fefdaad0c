"""The ways to prove a problem. `redga.exact.solver.METHODS` lists them in order."""
