"""The frozen `taktplan-desktop`."""

from taktplan_desktop.app import main

raise SystemExit(main())
