"""Figures as plain data, and one builder per figure."""
