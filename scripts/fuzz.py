"""Fuzzes one target of scripts/fuzz_targets.py with atheris. Run it as `python -m scripts.fuzz TARGET FOLDER`."""

import argparse
import hashlib
import sys
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["analyzer", "captures", "dissectors"]):
    from captures.text import TEXT_FORMATS, recognition
    from scripts.fuzz_targets import SHORTEST_INPUT, TARGETS

    # Readers are imported on first use, which would be too late to measure their coverage.
    for name in TEXT_FORMATS:
        recognition.reader(name)
    from captures.files import file_source, packet_files  # noqa: F401

_LONGEST_INPUT = 4096
_LONGEST_RUN_SECONDS = 20


def _save(folder: Path, inputs: Iterable[bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for data in inputs:
        (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


def _keeping_crashes(check: Callable[[bytes], None], folder: Path) -> Callable[[bytes], None]:
    """One run finds many faults: the first input that fails at each line is saved, and fuzzing goes on."""
    places = set()

    def run(data: bytes) -> None:
        try:
            check(data.ljust(SHORTEST_INPUT, b"\0"))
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
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("folder", type=Path, help="where the corpus and the failing inputs are kept")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--seeds", type=Path, action="append", default=[], help="a folder of more inputs to start from")
    args = parser.parse_args()

    target, folder = TARGETS[args.target], args.folder / args.target
    corpus = folder / "corpus"
    _save(corpus, target.seeds())
    for seeds in args.seeds:
        _save(corpus, (path.read_bytes()[:_LONGEST_INPUT] for path in seeds.rglob("*") if path.is_file()))
    options = {
        "max_total_time": args.seconds,
        "max_len": _LONGEST_INPUT,
        "timeout": _LONGEST_RUN_SECONDS,
        "artifact_prefix": f"{folder}/",
    }
    flags = [f"-{option}={value}" for option, value in options.items()]
    atheris.Setup([sys.argv[0], str(corpus), *flags], _keeping_crashes(target.check, folder))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
