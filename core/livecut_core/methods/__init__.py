"""Streaming algorithms from the literature, and the live engine, behind one registry.

`tasks` has one entry point a task. Each task has a folder with one module a method, which
`registry` finds by its file name. `sketches` and `sampling` hold what the methods share.
Importing `options` or `registry` loads neither numpy nor numba.
"""
