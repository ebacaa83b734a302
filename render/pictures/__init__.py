"""Pictures and films, drawn without OpenGL so that they need nothing but pip."""
