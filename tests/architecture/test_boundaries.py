"""What import-linter cannot see, or would need a list of the families for."""

import ast
import re
from collections import defaultdict
from functools import cache
from graphlib import TopologicalSorter

import pytest

from dissectors.registry import PROTOCOL_IDS, all_protocols, package_of
from tests.support.analysis import ROOT

FAMILIES = [package_of(protocol_id) for protocol_id in PROTOCOL_IDS]
FRAMING_PACKAGES = {type(each).__module__.rpartition(".")[0] for one in all_protocols() for each in one.framings}
OWN = (*FAMILIES, *FRAMING_PACKAGES, "analyzer.families.", "dissectors.registry")
# Textual has a pilot too, but only tests drive it.
NAMES = re.compile(
    "|".join(
        [*(each.replace("-", ".") for each in PROTOCOL_IDS if len(each) > 4), r"shtrih|\bprim(\b|_)|штрих-[мп]|пилот"]
    ),
    re.IGNORECASE,
)


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def sources(*packages, pattern="*.py"):
    return {module_of(path): path for package in packages for path in sorted((ROOT / package).rglob(pattern))}


@cache
def imports():
    """Those inside functions and under TYPE_CHECKING count too."""
    modules = sources("analyzer", "captures", "dissectors", "tui")
    graph = {module: set() for module in modules}
    for module, path in modules.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[module] |= {name if name in modules else node.module for name in names}
    return {module: found & modules.keys() - {module} for module, found in graph.items()}


def test_there_are_no_import_circles():
    order = list(TopologicalSorter(imports()).static_order())
    assert order.index("analyzer.event") < order.index("analyzer.finding") < order.index("analyzer.exchange")


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_imported_only_by_itself_and_its_own_analysis(family):
    own = (family, family.replace("dissectors", "analyzer.families"))
    users = {
        module for module, found in imports().items() if any(f"{name}.".startswith(f"{family}.") for name in found)
    }
    assert {module for module in users if not module.startswith(own)} == set()


@pytest.mark.parametrize("pattern", ["*.py", "*.lua"])
def test_shared_source_names_no_family(pattern):
    shared = {
        name: path
        for name, path in sources("analyzer", "dissectors", pattern=pattern).items()
        if not name.startswith(OWN)
    }
    assert len(shared) > 10
    assert {name: found[0] for name, path in shared.items() if (found := NAMES.search(path.read_text("utf-8")))} == {}


def test_shared_code_compares_no_code_or_family_with_a_literal():
    def is_literal(node):
        members = node.elts if isinstance(node, ast.Tuple | ast.Set | ast.List) else [node]
        return any(isinstance(each, ast.Constant) and each.value for each in members)

    found = [
        f"{name}: {ast.unparse(node)}"
        for name, path in sources("analyzer", "tui").items()
        if not name.startswith(OWN)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Compare)
        and isinstance(node.ops[0], ast.Eq | ast.NotEq | ast.In | ast.NotIn)
        and re.search(r"(\.code|head\.error|protocol\.id|framing\.id)$", ast.unparse(node.left))
        and is_literal(node.comparators[0])
    ]
    assert found == []


def test_no_two_classes_share_a_name():
    """The Python API and the Scapy layers keep their released names, which mirror those within."""
    homes = defaultdict(list)
    for module, path in sources("analyzer", "captures", "dissectors", "tui", "scripts").items():
        if not module.startswith(("analyzer.api.", "dissectors.scapy_layers.")):
            for name in re.findall(r"^class (\w+)", path.read_text(encoding="utf-8"), re.MULTILINE):
                homes[name].append(module)
    assert len(homes) > 100
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}
