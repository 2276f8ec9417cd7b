"""How well nodes are connected, in a graph small enough to hold."""
