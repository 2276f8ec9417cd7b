"""The service: follow the graphs defined in a database and keep their answers current.

A change goes one way: `ingest` applies it, `answer` judges it, and `publish` stores the result.
`graph` wires these up for one graph, with `recovery` beside them, and `supervise` decides which
graphs run. The stages hand on the immutable `values`, and share only the `runtime`.
"""
