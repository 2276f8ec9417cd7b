"""Minimum cuts between standing sets of nodes, repaired after each change and not found anew."""
