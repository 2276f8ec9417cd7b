"""A real local Neo4j from Maven's jars, and the build of the plugin that goes into it."""
