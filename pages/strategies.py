"""Which F, and which rule, hold up against error?"""

from pages.common import controls, shell
from pages.parts.strategies import closed_loop, long_term

shell.enter()
bar = controls.bar()
with bar:
    view = controls.choice("View", long_term.VIEWS | closed_loop.VIEWS, "strategies.view")
(long_term if view in long_term.VIEWS else closed_loop).show(view, bar)
