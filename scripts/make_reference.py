"""Writes docs/protocols/ from the declarations. Run it as `python -m scripts.make_reference`."""

from pathlib import Path

from analyzer.reports.reference import TAGS_PAGE, index_page, page_name, protocol_page, tags_page
from dissectors.registry import all_protocols

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "protocols"


def pages() -> dict[str, str]:
    by_protocol = {page_name(protocol): protocol_page(protocol) for protocol in all_protocols()}
    return {"README.md": index_page(all_protocols()), **by_protocol, TAGS_PAGE: tags_page()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
