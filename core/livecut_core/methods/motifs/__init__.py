"""Methods that estimate how common a small induced subgraph is."""
