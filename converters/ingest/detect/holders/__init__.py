"""Detect lists of license holders, whose columns are known by their words and not by a layout."""
