import pytest
from formats_support import read_with_warnings


@pytest.fixture
def load(tmp_path):
    """Save text or bytes under `name`, and return the model read and the warnings."""

    def load(content, name="bakery.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_with_warnings(path, **options)

    return load
