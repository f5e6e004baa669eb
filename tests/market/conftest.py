import pytest


@pytest.fixture
def save(tmp_path):
    """Write lines to a file, and give its path."""

    def write(lines, name="data.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    return write
