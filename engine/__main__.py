"""`python -m engine` is the command `yearclass`."""

import sys

from engine.cli import main

sys.exit(main())
