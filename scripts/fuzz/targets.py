"""Each target takes bytes and raises where something does not hold; each has seeds."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from scripts.fuzz import containers, conversations, raw_bytes, reports, texts


class Target(NamedTuple):
    check: Callable[[bytes], None]
    seeds: Callable[[], Iterable[bytes]]
    longest_input: int = 4096


# The bytes that a target may take as its choices.
SHORTEST_INPUT = 2
TARGETS = {
    "framers": Target(raw_bytes.check_framers, raw_bytes.framer_seeds),
    "layouts": Target(raw_bytes.check_layouts, raw_bytes.layout_seeds),
    "pipeline": Target(raw_bytes.check_pipeline, raw_bytes.pipeline_seeds),
    "files": Target(reports.check_file, raw_bytes.file_seeds),
    "link": Target(conversations.check_link, conversations.link_seeds, 98),
    "models": Target(conversations.check_models, conversations.model_seeds, 86),
    "inference": Target(texts.check_inference, texts.inference_seeds, 56),
    "drivers": Target(texts.check_drivers, texts.driver_seeds, 128),
    "containers": Target(containers.check_containers, containers.container_seeds, 48),
}
