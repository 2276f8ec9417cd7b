"""The declarations. After a change here, run `python -m tools.derive`."""
