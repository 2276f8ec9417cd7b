"""`python -m tools.derive` rewrites the derived files."""

from tools.derive import JAVA, ROOT, derived

files = derived()
for path in set(JAVA.iterdir()) - files.keys():
    path.unlink()
for path, text in files.items():
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")
        print(path.relative_to(ROOT))
