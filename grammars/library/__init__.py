"""Grammars to include, which are driven by the tables of the file that includes them."""
