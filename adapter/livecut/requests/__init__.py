"""Procedures called from Cypher.

A `request` arrives by one of two transports: the plugin's `relay`, or `request_nodes` made in
plain Cypher. It becomes a `call` of a declared procedure, and is answered with a `table`: by
`asking` one of the `subjects` if it is a question, and otherwise by one of the `handlers`.
"""
