"""Surplus production worked out from an assessment's biomass."""
