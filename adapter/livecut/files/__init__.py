"""Edge files: `edges.read_edges` reads them as one stream, `writing.write_edges` writes one.

    opening, text    bytes to lines: compression, encodings, line ends
    guess/           every guess: the format, the header, which column is which
    formats/         each format to batches of a table; `readers` picks one
    intake, rows     file after file, cells to names, weights and signs
    roster, facts    who the nodes are, with `spaces` and `node_table`; roots, impact and status
    names, identity  node numbers and edge ids

Importing this package loads nothing, so that `livecut --help` stays quick.
"""
