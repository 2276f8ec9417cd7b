"""Functions on networkx graphs, matrices, data frames and sketches. `livecut` exports them."""
