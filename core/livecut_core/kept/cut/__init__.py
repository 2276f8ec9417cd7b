"""The minimum cut, carried from change to change."""
