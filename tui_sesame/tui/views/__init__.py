"""What the middle pane can show."""
