"""Makes a plant sway: joints along its axes, their motion, and a skin that follows them."""
