"""Find the source files, in folders and archives, and hear what their names say."""
