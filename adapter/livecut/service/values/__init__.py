"""The immutable values that the stages hand on, and that listeners and askers get."""
