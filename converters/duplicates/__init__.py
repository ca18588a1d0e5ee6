"""Settle columns, sheets and files that claim to be the same fact, by the evidence in schemas/rankings.toml."""
