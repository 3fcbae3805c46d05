"""`python -m ledwave_host` is the `ledwave` command."""

import sys

from ledwave_host.cli import main

sys.exit(main())
