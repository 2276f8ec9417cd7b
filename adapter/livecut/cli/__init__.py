"""The `livecut` command."""
