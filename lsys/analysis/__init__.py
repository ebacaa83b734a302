"""Organ counts: exactly, from the commutative projection of a grammar, or by simulation."""
