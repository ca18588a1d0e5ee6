"""The dataset on disk: what it holds, how it is built from typed rows, and how it changes safely."""
