"""The program's call to its driver that caused an exchange, where a log tells it."""

from analyzer.exchange import Exchange


def call_of(exchange: Exchange) -> str:
    """With its arguments as they were logged; empty if there is none."""
    return exchange.main_chunk.call


def call_name(call: str) -> str:
    return call.partition("(")[0]


def call_arguments(call: str) -> str:
    return call.partition("(")[2].removesuffix(")")


def call_record(exchange: Exchange) -> dict[str, str] | None:
    return call_record_of(call_of(exchange))


def call_record_of(call: str) -> dict[str, str] | None:
    return {"name": call_name(call), "arguments": call_arguments(call)} if call else None


def without_arguments(call: str) -> str:
    return f"{call_name(call)}(…)" if call_arguments(call) else call
