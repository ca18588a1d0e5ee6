"""Choose between columns, sheets or files that hold the same data, by the evidence in schemas/rankings.toml."""
