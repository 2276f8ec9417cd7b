"""Methods that keep few edges, and at least min(its weight, k) of every cut."""
