"""A payload that is shorter than its layout's least size is known not to fit, without being read."""

import random

from dissectors.registry import all_protocols


def test_reading_fewer_bytes_than_the_least_size_always_runs_out():
    pick = random.Random(0)
    commands = [command for protocol in all_protocols() for command in protocol.commands.values()]
    sized = [layout for command in commands for layout in (command.request, command.reply) if layout.least_size]
    assert len(sized) > 100
    for layout in sized:
        for size in (0, pick.randrange(layout.least_size), layout.least_size - 1):
            assert layout.parse(pick.randbytes(size))[2] is not None
