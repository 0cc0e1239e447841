"""A check as one self-contained page, to attach to a ticket. It has no scripts and makes no requests."""

from analyzer.reports.html.page import HtmlCollector, HtmlPart, page

__all__ = ["HtmlCollector", "HtmlPart", "page"]
