"""The search for weak cuts whose sides are not too small."""
