"""Write up what became of each file: its status, row counts, parts and findings."""
