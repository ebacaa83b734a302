"""From a word to a skeleton, and from a skeleton to a mesh."""
