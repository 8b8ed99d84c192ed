"""Fails if a name, argument or field of the last release is gone or has moved.

python .ci/released_names.py [FOLDER]
"""

import ast
import io
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import griffe

RELEASE = "b7b98ba"
ROOT = Path(__file__).resolve().parents[1]
MODULES = ("epidash", "app")


def unpack_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"This check needs commit {RELEASE}. In a shallow clone, run `git fetch --unshallow`.")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data") if hasattr(tarfile, "data_filter") else files.extractall(folder)


class UnpackedNames(griffe.Extension):
    """Griffe passes over constants that are made as in `S, I, R = range(3)`."""

    def on_module_members(self, *, node: ast.AST, mod: griffe.Module, **_: object) -> None:
        targets = [target for line in node.body if isinstance(line, ast.Assign) for target in line.targets]
        for name in (part for target in targets if isinstance(target, ast.Tuple) for part in ast.walk(target)):
            if isinstance(name, ast.Name):
                mod.set_member(name.id, griffe.Attribute(name.id, lineno=name.lineno))


def load(folder: Path) -> list[griffe.Object | griffe.Alias]:
    """From `folder` alone. Left to itself, griffe finds the working tree for both sides, and so never a change."""
    extensions = griffe.load_extensions(UnpackedNames())
    loader = griffe.GriffeLoader(extensions=extensions, search_paths=[folder], allow_inspection=False)
    modules = [loader.load(name, try_relative_path=False) for name in MODULES]
    loader.resolve_aliases(implicit=True, external=False)
    return modules


def mark_promised(module: griffe.Module) -> None:
    """Griffe goes by `__all__`. The promise covers every plain name that a module defines or a package hands on."""
    for name, member in module.members.items():
        if name.startswith("_"):
            continue
        if not member.is_alias:
            member.public = True
            if member.is_module:
                mark_promised(member)
        elif module.is_init_module and member.target_path.startswith(f"{module.path}."):
            member.public = not member.is_module or None


def is_new_value(breakage: griffe.Breakage) -> bool:
    """A constant may take a new value, such as a list that grows, and so may a default that names a constant."""
    if breakage.kind is griffe.BreakageKind.PARAMETER_CHANGED_DEFAULT:
        return isinstance(breakage.old_value.default, griffe.ExprName | griffe.ExprAttribute)
    return breakage.kind is griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE


def breakages(released: Path, current: Path) -> list[str]:
    found = []
    for old, new in zip(load(released), load(current), strict=True):
        mark_promised(old)
        found += [
            f"{breakage.obj.path}: {breakage.kind.value} {getattr(breakage.old_value, 'name', '')}"
            for breakage in griffe.find_breaking_changes(old, new)
            if not is_new_value(breakage)
        ]
    return found


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        unpack_release(Path(folder))
        found = breakages(Path(folder), Path(sys.argv[1]) if sys.argv[1:] else ROOT)
    print("\n".join(found) or f"Every name of release {RELEASE} still holds.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
