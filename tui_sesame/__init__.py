"""Ambient-vibration site analysis: H/V, circular arrays and shear-wave velocity profiles."""
