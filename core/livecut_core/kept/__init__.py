"""Components, bridges, redundancy and the minimum cut, kept current as a sketch changes."""
