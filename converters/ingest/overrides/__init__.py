"""Read the user's overrides in fcc-rounds.toml, and apply them and the options to each file."""
