"""Assign typed rows to their auction and round, and keep as text what can't be used."""
