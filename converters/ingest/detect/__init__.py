"""Detect which of the FCC's tables a file holds, and which column is which."""
