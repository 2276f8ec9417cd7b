"""Turn the figures of each benchmark into the tables and plots of the docs."""
