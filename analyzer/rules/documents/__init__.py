"""Findings about receipts and other documents. To add one, write a check and list it in `checks.CHECKS`."""

from analyzer.rules.documents.checks import DocumentChecks
from analyzer.rules.rule import Rule

RULES: tuple[type[Rule], ...] = (DocumentChecks,)
