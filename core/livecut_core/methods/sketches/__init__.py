"""Linear sketches: deletes cancel inserts, and sketches of parts of a stream add up."""
