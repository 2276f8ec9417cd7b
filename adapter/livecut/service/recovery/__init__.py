"""Beside the stages: checkpoints and audits, which work on copies of the state."""
