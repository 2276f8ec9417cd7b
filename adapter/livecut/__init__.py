"""Live cut sparsifiers and minimum cuts for Neo4j."""
