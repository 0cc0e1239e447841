"""tillscope's Python API: open a capture and loop over its exchanges.

    import tillscope

    for exchange in tillscope.open_capture("shop.pcapng"):
        assert exchange.error is None, exchange.error.text

The names are those of `analyzer`, which loads them when they are first asked for.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from analyzer import *  # noqa: F403
else:
    import analyzer as _analyzer

    __all__ = _analyzer.__all__

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_analyzer, name)

    def __dir__():
        return __all__
