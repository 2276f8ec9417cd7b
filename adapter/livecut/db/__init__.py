"""Talking to Neo4j: settings, the connection, its errors, and names in Cypher."""
