"""Where Wine 8 differs from Windows. The Python that tests run on under Wine loads this as its sitecustomize."""

import ctypes

# Scapy and pyserial bind these on import, and Wine lacks them.
_MISSING = {"SspiGetTargetHostName", "CM_MapCrToWin32Err"}
_ERROR_OPERATION_ABORTED, _ERROR_TIMEOUT = 995, 1460

_find_function = ctypes.CDLL.__getitem__


class _Function:
    """Takes `argtypes` and `restype`, as a real one does."""

    def __init__(self, call):
        self._call = call

    def __call__(self, *arguments):
        return self._call(*arguments)


def _fail(*_):
    raise NotImplementedError("Wine lacks this function")


def _function(library, name):
    if name in _MISSING:
        return _Function(_fail)
    function = _find_function(library, name)
    if name != "GetLastError":
        return function
    # A serial read that times out succeeds on Windows. Here it fails, so it is given the error that pyserial lets pass.
    return _Function(lambda: _ERROR_OPERATION_ABORTED if (error := function()) == _ERROR_TIMEOUT else error)


ctypes.CDLL.__getitem__ = _function
