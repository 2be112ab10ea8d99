"""Symbolic proofs of identities and inequalities."""
