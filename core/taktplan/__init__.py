"""Taktplan designs schedules that repeat.

The public API is what `taktplan.model`, `taktplan.check`, `taktplan.solve` and `taktplan.files`
list in `__all__`. Everything else may change from release to release.
"""

__version__ = "0.2.0"
