"""Every guess about a file is made here, in this order, and nowhere else.

    formats   which format it is, and whether it holds nodes instead of edges
    dialect   its separator and comment marks
    shapes    whether its rows are edges at all, or a matrix, adjacency lists or split names
    header    where its header and rows are; `doubts` settles what takes the whole file
    roles     which column is the weight, the id and so on; `ends` and `ops` find those

`words` knows what names mean, and `values` what cells look like. One rule holds throughout:
what the user says comes first, then what the file declares. A guess needs support and no
serious rival. Otherwise the error names the doubt, and options that settle it.
"""
