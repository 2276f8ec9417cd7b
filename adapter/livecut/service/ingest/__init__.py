"""Stage 1: from the source to the sketch. Only this stage writes a graph's state."""
