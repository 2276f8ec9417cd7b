"""Sketches and graph algorithms on integer arrays. No Neo4j, files or node names."""
