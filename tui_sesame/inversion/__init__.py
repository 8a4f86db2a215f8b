"""From a dispersion curve to a shear-wave velocity profile."""
