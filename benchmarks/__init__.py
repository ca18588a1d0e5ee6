"""Benchmarks: whole processes, timed side by side with what a user would write instead."""
