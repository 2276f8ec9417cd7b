"""The live engine: a linear sketch of a dynamic graph, and its decoder."""
