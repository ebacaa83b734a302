"""From measurements to `.lsys` blocks, and measured plants set against a model."""
