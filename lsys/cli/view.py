def view() -> None:
    """Open the viewer."""
