"""The frozen `taktplan`."""

from taktplan.cli import main

raise SystemExit(main())
