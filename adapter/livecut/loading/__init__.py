"""Put edge files into a Neo4j: `content` says what to write, `writer` writes it."""
