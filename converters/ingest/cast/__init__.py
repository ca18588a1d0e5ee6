"""Cast the cells of matched tables from text to their types."""
