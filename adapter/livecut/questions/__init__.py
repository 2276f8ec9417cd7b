"""Each question, declared once in `declared/`, from which every front end derives.

A front end checks the caller's `options`, makes a `subject` of its kind of graph, calls the
question's `answer`, and puts names to the `result`. Declarations import nothing heavy, because
`livecut --help` reads them all.
"""
