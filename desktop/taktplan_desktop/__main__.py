"""`python -m taktplan_desktop`."""

from taktplan_desktop.app import main

raise SystemExit(main())
