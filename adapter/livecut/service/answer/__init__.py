"""Stage 2: judge each commit, carry the answer forward, and decode where that fails."""
