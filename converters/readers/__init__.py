"""Readers know a file format and nothing about the FCC. They take bytes and give cells of text."""
