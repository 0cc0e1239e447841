"""The names that a release makes public, which every later release keeps.

tests/promise/names/ has a list of each kind, and tests/promise holds the product to them. At a release,
`python -m scripts.promise` adds the names of the day. It never removes one, and neither does anybody else.

A line is a subject and its names, as in "shtrih-kkt 50h request: amount password".
"""

import io
from collections import defaultdict
from collections.abc import Iterable
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from textwrap import wrap

TESTS = Path(__file__).resolve().parents[2] / "tests"
LISTS = TESTS / "promise" / "names"
_WIDTH = 100

# A subject, and one of its names.
Name = tuple[str, str]


def read_list(path: Path) -> set[Name]:
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return {(subject, name) for subject, names in (line.split(": ") for line in lines) for name in names.split()}


def extend_list(path: Path, names: Iterable[Name]) -> int:
    """Returns how many of the names are new."""
    before = read_list(path)
    after = before.union(names)
    by_subject = defaultdict(list)
    for subject, name in sorted(after):
        by_subject[subject].append(name)
    lines = (
        f"{subject}: {part}\n"
        for subject, listed in by_subject.items()
        for part in wrap(" ".join(listed), _WIDTH, break_long_words=False, break_on_hyphens=False)
    )
    path.write_text("".join(lines), encoding="utf-8", newline="\n")
    return len(after) - len(before)


def printed_by(*arguments: object, language: str = "en") -> str:
    """The standard output of a tillscope command."""
    from tui.cli import main

    output = io.TextIOWrapper(io.BytesIO(), "utf-8")
    with redirect_stdout(output), redirect_stderr(io.StringIO()):
        main([*map(str, arguments), "--lang", language])
    return output.buffer.getvalue().decode("utf-8-sig")
