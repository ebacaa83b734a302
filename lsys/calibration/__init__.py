"""Fits the params of any grammar to measured plants."""
