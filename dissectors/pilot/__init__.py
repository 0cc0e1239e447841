"""Pilot POSprint and SKY-PRINT registers: the FW16 and FW21 protocols."""

from dissectors.pilot.protocol import PilotProtocol

PROTOCOL = PilotProtocol()
