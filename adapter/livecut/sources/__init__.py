"""Following a graph in Neo4j. `contract` says what a source gives; `choose` opens one."""
