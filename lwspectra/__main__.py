"""`python -m lwspectra` is the `lwspectra` command."""

import sys

from lwspectra.cli import main

sys.exit(main())
