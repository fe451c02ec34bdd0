"""What do the simpler models say?"""

from pages.common import controls, shell, state
from pages.parts.production_models import (
    age_based,
    comparison,
    external,
    least_squares,
    replacement_yield,
    state_space,
)

MODELS = {
    "comparison": ("All methods", comparison.show),
    "least_squares": ("Least squares", least_squares.show),
    "state_space": ("Bayesian state-space", state_space.show),
    "external": ("External production", external.show),
    "age_based": ("Age-based MSY", age_based.show),
    "replacement_yield": ("Replacement yield", replacement_yield.show),
}

shell.enter()
stock = state.stock()
bar = controls.bar()
with bar:
    model = controls.choice(
        "Method", {key: name for key, (name, _) in MODELS.items()}, "production.model", menu=True
    )
MODELS[model][1](stock, bar)
