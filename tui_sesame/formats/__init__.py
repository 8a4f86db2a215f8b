"""File formats, their detection, and the grouping of channels into recordings."""
