"""The year's formulas, the per-recruit and projection kernels, and recruitment."""
