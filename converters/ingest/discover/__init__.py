"""Find the source files in folders and archives, and read the hints in their names."""
