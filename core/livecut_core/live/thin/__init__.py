"""Reduce the decoded sample to the sparsifier."""
