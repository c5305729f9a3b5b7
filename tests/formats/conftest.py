import pytest
from formats_support import read_with_doubts


@pytest.fixture
def load(tmp_path):
    """Save text or bytes under `name`, and return the model read and its doubts."""

    def load(content, name="bakery.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_with_doubts(path, **options)

    return load
