"""Probability laws. Each one is sampled from uniform numbers and gives its exact description."""
