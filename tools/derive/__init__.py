"""The files that follow from the declarations in `livecut.questions.declared`."""

from pathlib import Path

from tools.derive import java, python, reference

ROOT = Path(__file__).parents[2]
JAVA = ROOT / "procedures/src/main/java/livecut/cypher"


def derived() -> dict[Path, str]:
    """What each should hold. Nothing else belongs in `JAVA`."""
    package = ROOT / "adapter/livecut/__init__.py"
    return {
        package: python.package(package.read_text(encoding="utf-8")),
        ROOT / "adapter/livecut/api/derived.py": python.module(),
        **{JAVA / f"{name}.java": text for name, text in java.classes().items()},
        ROOT / "docs/reference.md": reference.page(),
    }
