"""Methods that shrink a graph and keep the weight of every cut within 1 ± ε."""
