"""Watches: standing cuts between two sets of nodes, stored in Neo4j and kept current."""
