"""Fuzzes one target with atheris. Run it as `python -m scripts.fuzz TARGET FOLDER`."""

import argparse
import hashlib
import sys
import time
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path

import atheris

# Only the code that a target is about guides it, since measuring coverage makes code several times slower.
_WATCHED = {
    "framers": ["dissectors"],
    "layouts": ["dissectors", "analyzer.wording"],
    "pipeline": ["analyzer", "dissectors"],
    "files": ["captures"],
    "link": ["analyzer.pipeline", "analyzer.rules", "analyzer.checkup"],
    "models": ["analyzer.model", "analyzer.families", "analyzer.rules", "analyzer.receipts"],
    "inference": ["captures.text"],
    "drivers": ["captures.text.account", "analyzer.rules.driver", "analyzer.explanations"],
    "containers": ["captures.files"],
}
_LONGEST_RUN_SECONDS = 60
_SLOW_CPU_SECONDS = 2


def _save(folder: Path, inputs: Iterable[bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for data in inputs:
        (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


def _cpu_seconds(check: Callable[[bytes], None], data: bytes) -> float:
    start = time.process_time()
    check(data)
    return time.process_time() - start


def _keeping_crashes(check: Callable[[bytes], None], shortest: int, folder: Path) -> Callable[[bytes], None]:
    """One run finds many faults: the first input that fails at each line is saved, and fuzzing goes on."""
    places = set()

    def run(data: bytes) -> None:
        try:
            data = data.ljust(shortest, b"\0")
            # The first slow run may only have been loading a module.
            if all(_cpu_seconds(check, data) > _SLOW_CPU_SECONDS for _ in range(2)):
                raise TimeoutError("the input takes seconds")
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(frame.filename).stem}-{frame.lineno}-{type(error).__name__}"
            if place not in places:
                places.add(place)
                (folder / f"crash-{place}").write_bytes(data)
                print(f"crash-{place}", traceback.format_exc(), sep="\n", flush=True)

    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=_WATCHED)
    parser.add_argument("folder", type=Path, help="where the corpus and the failing inputs are kept")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--seeds", type=Path, action="append", default=[], help="a folder of more inputs to start from")
    args = parser.parse_args()
    watched = tuple(_WATCHED[args.target])
    # atheris includes whole top-level packages, but excludes single modules.
    root = Path(__file__).parents[2]
    packages = sorted({name.partition(".")[0] for name in watched})
    paths = (path.relative_to(root) for package in packages for path in (root / package).rglob("*.py"))
    modules = (".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths)
    others = [name for name in modules if not name.startswith(watched) and name not in packages]
    # Many modules are imported on first use, so this lasts for the whole run.
    with atheris.instrument_imports(include=packages, exclude=others):
        _fuzz(args)


def _fuzz(args: argparse.Namespace) -> None:
    from scripts.fuzz.targets import SHORTEST_INPUT, TARGETS

    target, folder = TARGETS[args.target], args.folder / args.target
    corpus = folder / "corpus"
    _save(corpus, target.seeds())
    for seeds in args.seeds:
        _save(corpus, (path.read_bytes()[: target.longest_input] for path in seeds.rglob("*") if path.is_file()))
    options = {
        "max_total_time": args.seconds,
        "max_len": target.longest_input,
        # Let inputs grow at once: a run is too slow to earn the length step by step.
        "len_control": 0,
        "timeout": _LONGEST_RUN_SECONDS,
        "print_final_stats": 1,
        "artifact_prefix": f"{folder}/",
    }
    flags = [f"-{option}={value}" for option, value in options.items()]
    atheris.Setup([sys.argv[0], str(corpus), *flags], _keeping_crashes(target.check, SHORTEST_INPUT, folder))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
