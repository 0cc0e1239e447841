"""Findings about the values in a request. They come from the limits that are declared beside the fields and tags."""

from analyzer.rules.rule import Rule
from analyzer.rules.values.request_values import RequestValues

RULES: tuple[type[Rule], ...] = (RequestValues,)
