import pytest

from taktplan.files import ReadOptions, read_project
from taktplan.model import InputError


@pytest.fixture
def notes():
    """What `read` has told."""
    return []


@pytest.fixture
def read(tmp_path, notes):
    """The plan in a file with this content."""

    def read(content, **options):
        path = tmp_path / "routes.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_project(path, ReadOptions(**options), tell=notes.append).plan

    return read


@pytest.fixture
def refusal(read, tmp_path):
    """The message for a file with this content, without its folder."""

    def refusal(content, **options):
        with pytest.raises(InputError) as error:
            read(content, **options)
        return str(error.value).replace(str(tmp_path / "routes.csv"), "routes.csv")

    return refusal
