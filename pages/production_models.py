"""What do the simpler models say?"""

from importlib import import_module

from pages.common import controls, shell, state

MODELS = {
    "comparison": "All methods",
    "least_squares": "Least squares",
    "state_space": "Bayesian state-space",
    "external": "External production",
    "age_based": "Age-based MSY",
    "replacement_yield": "Replacement yield",
}

shell.enter()
stock = state.stock()
bar = controls.bar()
with bar:
    model = controls.choice("Method", MODELS, "production.model", menu=True)
import_module(f"pages.parts.production_models.{model}").show(stock, bar)
