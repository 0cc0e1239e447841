import json
import subprocess
import sys
from pathlib import Path

from analyzer.catalogue import FINDING_IDS
from analyzer.pipeline.analysis import Analysis
from captures.files import open_files

ROOT = Path(__file__).resolve().parents[2]


def exchanges_of(script, **options):
    """The exchanges of a `scripts.synthetic.Script`."""
    return _with_listed_ids(Analysis(script.source(), **options))


def exchanges_in(*paths, **options):
    return _with_listed_ids(Analysis(open_files(paths), **options))


def _with_listed_ids(analysis):
    exchanges = list(analysis)
    assert {finding.id for exchange in exchanges for finding in exchange.findings} <= set(FINDING_IDS)
    return exchanges


def findings(exchanges, *severities):
    """Warnings and errors, unless other severities are named. Superseded ones are among them; see `standing`."""
    wanted = severities or ("warning", "error")
    return [finding for exchange in exchanges for finding in exchange.findings if finding.severity in wanted]


def standing(exchanges):
    """The findings of any severity that no later one has superseded, in the order in which the trouble began."""
    return list({finding.placement.origin: finding for exchange in exchanges for finding in exchange.findings}.values())


def finding_ids(exchanges, *severities):
    return [finding.id for finding in findings(exchanges, *severities)]


def tillscope(*arguments, stdin=None):
    """Run the real command line."""
    command = [sys.executable, "-m", "tui", *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", cwd=ROOT, timeout=120)


def records(*arguments):
    result = tillscope("decode", "--format", "jsonl", *arguments)
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]
