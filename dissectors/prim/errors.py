"""The error codes of a reply."""

from dissectors.declaration import DeviceError

ERRORS: dict[int, DeviceError] = {}


def with_detail(error: DeviceError, detail: int) -> DeviceError:
    return error
