"""Stage 3: store answers in Neo4j, as differences."""
