"""Synthetic recordings with a known answer, for the demo and the tests."""
