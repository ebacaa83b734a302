"""The built-in textures, and the script that makes them."""
