"""The version of the program, and of the datasets that it writes."""

VERSION = "0.5.0"
FORMAT_VERSION = 5
