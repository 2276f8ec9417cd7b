"""`livecut demo`: write a `scenario` to a real Neo4j, and set each answer beside the `truth`."""
