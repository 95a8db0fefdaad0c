"""The example configs, problems and algorithms that come with redga."""

from pathlib import Path

from redga.files.disk.writing import replacing
from redga.model.errors import InputError

_FOLDERS = ("configs", "problems", "examples")


def _source() -> Path:
    """A wheel carries them inside the package; a checkout has them beside it."""
    package = Path(__file__).parent.parent
    return package / "shipped" if (package / "shipped").is_dir() else package.parent


def shipped_file(folder: str, name: str) -> Path:
    """The package's own copy, whatever has become of those that `redga init` wrote."""
    return _source() / folder / name


def copy_shipped(folder: Path, force: bool) -> list[Path]:
    """Writes nothing if it would overwrite a user's changes."""
    paths = (path for name in _FOLDERS for path in (_source() / name).rglob("*"))
    sources = sorted(path for path in paths if path.is_file() and path.parent.name != "__pycache__")
    contents = {folder / path.relative_to(_source()): path.read_bytes() for path in sources}
    for target, content in contents.items():
        if not force and target.exists() and target.read_bytes() != content:
            raise InputError(f"{target} differs from the shipped file; choose another folder, or use --force")
    for target, content in contents.items():
        with replacing(target, binary=True) as file:
            file.write(content)
    return list(contents)
