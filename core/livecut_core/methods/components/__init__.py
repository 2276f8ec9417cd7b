"""Methods that find connected components."""
