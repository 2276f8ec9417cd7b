"""Edge files: `edges.read_edges` reads them as one stream, `writing.write_edges` writes one.

    opening, text    bytes to lines: compression, encodings, line ends
    formats/         each format to batches of a table
    columns, cells   which column is which; cells to names, weights and signs
    names, identity  node numbers and edge ids

Importing this package loads nothing, so that `livecut --help` stays quick.
"""
