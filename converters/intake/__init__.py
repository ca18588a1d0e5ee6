"""From paths to typed rows: discover files, match their layouts, type their cells and place them."""
