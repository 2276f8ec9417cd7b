"""A followed graph as a question's subject. From the cheapest form to the dearest, it is the
service's own `answered` cut, the live `state`, a copy of that, or the graph `scanned` afresh.
"""
