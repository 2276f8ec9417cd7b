"""Incidents: what each commit cut off, left exposed or split from the graph, until it recovers."""
