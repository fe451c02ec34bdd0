"""Production models fitted by least squares."""
