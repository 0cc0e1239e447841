"""The Textual app. Importing this package does not load Textual."""

from __future__ import annotations

import gc
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import argparse

    from analyzer.analysis import Analysis


def run_app(analysis: Analysis, args: argparse.Namespace) -> int:
    """Show an analysis until the user leaves, and close its source."""
    from tui.app.viewer import Viewer
    from tui.cli.options import BAD_INPUT, DONE
    from tui.cli.output import tell

    try:
        viewer = Viewer(analysis, args.lang, getattr(args, "filter", None) or "")
        # The command tables and Textual stay for good; a collection that walked them would delay a key.
        gc.freeze()
        viewer.run_in_terminal()
    finally:
        analysis.source.close()
    if viewer.feed.fault is None:
        return DONE
    tell(viewer.feed.fault, viewer.language)
    return BAD_INPUT
