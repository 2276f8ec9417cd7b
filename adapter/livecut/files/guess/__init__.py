"""Every guess about a file is made here, by one rule.

What the user says comes first, then what the file declares. Beyond that, names propose and the
first rows' values decide. A guess needs support and no serious rival; otherwise the error names
the doubt, and options that settle it. `words` has all that names mean, and `values` all that
cells look like. Each question, in this order, is one function that lists its cases:

    formats.text_format   which format is it?
    dialect.sniff         what separates its cells, and what starts a comment?
    header.is_header      is a row a header or an edge? `doubts` asks the whole file
    shapes                are the rows edges at all, or a matrix, lists or split names?
    roles.choose_columns  which column is what? `ends` and `ops` find those without a usual name
"""
