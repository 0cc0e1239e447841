"""The filter language, shared by --filter and the TUI. It is parsed into predicates, and never run as code."""

from analyzer.filtering.errors import FilterError
from analyzer.filtering.parser import compile_filter
from analyzer.filtering.search import matches_text

__all__ = ["FilterError", "compile_filter", "matches_text"]
