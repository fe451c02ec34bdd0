"""MSY from a fitted stock-recruit curve and the per-recruit model."""
