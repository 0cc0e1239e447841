"""Finds the model of the device that an exchange is with."""

from collections.abc import Hashable, MutableMapping
from typing import Any

from analyzer.exchange import Exchange
from analyzer.model.device import DeviceModel
from analyzer.receipts.tracker import device_key
from analyzer.rules.documents.checks import inspect_step
from dissectors.protocol import Protocol


def model_for(exchange: Exchange, protocol: Protocol, shared: MutableMapping[Hashable, Any]) -> DeviceModel:
    """A device outlives a reconnection, so a conversation takes over from an earlier one, unless time has run back."""
    key = DeviceModel, device_key(exchange)
    model: DeviceModel | None = shared.get(key)
    if model is None or (exchange.began or 0) < model.latest:
        model = shared[key] = DeviceModel(protocol, inspect_step)
    return model
