"""Read many files through all those stages, on all cores and in flat memory."""
