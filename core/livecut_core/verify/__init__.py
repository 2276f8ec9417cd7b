"""Hold a sparsifier against the full graph, in one pass over its edges."""

from livecut_core.verify.verifier import Verification, Verifier, verify_sparsifier

__all__ = ["Verification", "Verifier", "verify_sparsifier"]
