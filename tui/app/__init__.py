"""The Textual app. Importing this package does not load Textual."""

from __future__ import annotations

import gc
import os
import sys
from typing import TYPE_CHECKING

from dissectors.language import Language, Phrase, verbatim

if TYPE_CHECKING:
    from analyzer.pipeline.analysis import Analysis

# A key passes through three threads, and by default each waits 5 ms for the decoder to give up the interpreter.
_SWITCH_SECONDS = 0.001
# A collection stops the screen too, so here they are frequent and small, and full ones are rare.
_COLLECTION_THRESHOLDS = 5000, 4, 100

# An answer may take several frames, and at 60 a second most of its time is spent between them. Read on import.
os.environ.setdefault("TEXTUAL_FPS", "250")


def run_app(analysis: Analysis, language: Language, filter_text: str) -> Phrase | None:
    """Show an analysis until the user leaves, and close its source. Returns the fault that cut it short, if any."""
    # Textual and the command tables stay for good: collecting among them would only delay the start, and later a key.
    gc.disable()
    from tui.app.viewer import Viewer

    viewer = Viewer(analysis, language, filter_text)
    gc.freeze()
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    gc.enable()
    sys.setswitchinterval(min(sys.getswitchinterval(), _SWITCH_SECONDS))
    try:
        viewer.run_in_terminal()
    finally:
        viewer.feed.stop()
    if viewer.feed.is_running and not analysis.source.live:
        # The decoder waits on a silent pipe and holds its lock, which would abort Python's own shutdown.
        sys.stderr.flush()
        os._exit(0)
    # In the language that the user has switched to.
    return viewer.feed.fault and verbatim(Phrase(*viewer.feed.fault).say(viewer.language))
