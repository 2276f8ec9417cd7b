"""Read edges back out of the storage: a sample of the graph, or one cut."""
