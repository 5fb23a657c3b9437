"""`python -m service` is the `lwspectra` command."""

import sys

from service.cli import main

sys.exit(main())
