"""Projects, route tables and benchmark files."""

from taktplan.files.project_file import save_project
from taktplan.files.reading import read_project

__all__ = ["read_project", "save_project"]
