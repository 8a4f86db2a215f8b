"""Charts to files, without a display."""
