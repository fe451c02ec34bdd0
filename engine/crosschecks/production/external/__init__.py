"""A production curve through an assessment's own biomass."""
