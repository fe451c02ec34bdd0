"""Production models and their diagnostics, after NEFSC (2001)."""
