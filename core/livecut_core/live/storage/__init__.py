"""Where edges are kept: each node's list and tables, on the C heap."""
