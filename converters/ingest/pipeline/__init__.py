"""Run the stages of ingest/ over many files, on all cores and in flat memory. Start with read_files.py."""
