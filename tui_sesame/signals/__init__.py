"""Recordings, filters, tapers, spectra, smoothing and window selection."""
