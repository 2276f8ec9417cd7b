"""What monitoring keeps across a restart, in one SQLite file."""
