"""From text to a checked grammar, and the meaning of its expressions."""
