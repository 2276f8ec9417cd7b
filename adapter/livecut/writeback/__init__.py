"""Store results in Neo4j, as differences, in transactions that only one service can commit."""
