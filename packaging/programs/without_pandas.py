"""Runs first in both programs, and spares them pandas: half of the wait for a first search.

CP-SAT and networkx import it only to ask whether an argument is one of its tables. None ever is.
"""

import sys
from types import ModuleType

pandas = sys.modules["pandas"] = ModuleType("pandas")
vars(pandas).update({name: type(name, (), {}) for name in ("DataFrame", "Index", "Series")})
