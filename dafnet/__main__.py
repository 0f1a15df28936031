"""`python -m dafnet`."""

import sys

from dafnet.cli import main

sys.exit(main())
