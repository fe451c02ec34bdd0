"""The per-recruit model and its reference points."""
