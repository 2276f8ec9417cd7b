"""Methods that keep few edges, and every distance in hops within a factor."""
