"""Everything that leaves the program: mesh files, pictures, plots and the viewer."""
