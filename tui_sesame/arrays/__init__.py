"""From an array's recordings to a dispersion curve."""
