"""Exact algorithms on a graph that is held in memory."""
