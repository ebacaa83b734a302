"""Words, and the rewriting that grows them."""
