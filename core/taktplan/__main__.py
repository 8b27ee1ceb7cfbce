"""`python -m taktplan` is the `taktplan` command."""

import sys

from taktplan.cli import main

sys.exit(main())
