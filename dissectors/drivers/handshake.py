"""The control bytes that several families share, by the names that documents and logs use."""

from dissectors.lookup import constant

ENQ = constant("ENQ", 0x05, "The host asks whether the device is there", "Хост спрашивает, на связи ли устройство")
ACK = constant("ACK", 0x06, "The frame arrived whole; it says nothing of the command's result",
               "Кадр принят без искажений; о результате команды это ничего не говорит")  # fmt: skip
NAK = constant("NAK", 0x15, "The frame arrived damaged; but after ENQ it may just mean that the device is idle",
               "Кадр принят с искажением; но после ENQ это может просто значить, что устройство свободно")  # fmt: skip
STX = constant("STX", 0x02, "Begins a frame", "Начало кадра")

HANDSHAKE_TERMS = (ENQ, ACK, NAK, STX)
