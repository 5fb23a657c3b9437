"""What experiments measure, computed from the spectra."""
