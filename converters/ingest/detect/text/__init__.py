"""Detect a text file's header, and where its columns divide."""
