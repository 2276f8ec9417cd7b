"""Questions asked from Cypher.

A `request` arrives by one of two transports: the plugin's `relay`, or `request_nodes` made in
plain Cypher. Either way one of the `handlers` answers it with a `table`.
"""
