"""The workbench, and charts in the terminal."""
