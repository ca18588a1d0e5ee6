"""What fcc-rounds knows about the FCC's files, as TOML and SQL."""
