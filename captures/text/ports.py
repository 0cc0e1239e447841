"""The links of a log that names its ports."""

from captures.chunk import Link

MAX_PORTS = 1024


class Ports:
    """Makes a link for each name, and forgets the one longest unused when there are too many."""

    def __init__(self, *, stamped_by_program: bool) -> None:
        self._stamped_by_program = stamped_by_program
        self._links: dict[str, Link] = {}

    def link(self, name: str) -> Link:
        link = self._links.pop(name, None) or Link(name, stamped_by_program=self._stamped_by_program)
        self._links[name] = link
        if len(self._links) > MAX_PORTS:
            del self._links[next(iter(self._links))]
        return link
