"""Findings about the input itself, and about what a driver logged."""

from analyzer.catalogue.entry import kind

KINDS = [
    kind("capture-gap", ("The capture has a gap", "В записи есть пропуск"),
         ("The capture lost bytes that were on the line. This is no fault of the host or the device.",
          "В запись не попала часть байтов, прошедших по линии. Хост и устройство тут ни при чём."),
         ("Distrust what is said of the exchanges around it; capture again if they matter.",
          "К выводам о соседних обменах относитесь осторожно; если они важны, повторите запись.")),
    kind("unread-input", ("Part of the input was not understood", "Часть данных не разобрана"),
         ("Some of the input looks like traffic and could not be read, so nothing in it was checked.",
          "Часть данных похожа на обмен, но прочитать её не удалось, и она не проверена."),
         ("Try the original file rather than a paste, or name the format with --input-format.",
          "Возьмите исходный файл вместо скопированного текста или укажите формат через --input-format.")),
    kind("unknown-device", ("An unknown device", "Неизвестное устройство"),
         ("The traffic is not of a device that tillscope knows, so it was not checked.",
          "Это обмен с устройством, которого tillscope не знает, поэтому он не проверен."),
         ("Check that the right port was captured at the right speed, and which protocol the device is set to.",
          "Проверьте, тот ли порт и на той ли скорости записан и какой протокол выбран в устройстве.")),
    kind("driver-error", ("The driver reported a failure", "Драйвер сообщил об ошибке"),
         ("The driver logged a failure that the bytes do not show. It may have sent nothing at all.",
          "Драйвер записал в журнал сбой, которого не видно в байтах. Возможно, он ничего и не отправлял."),
         ("Follow the advice for its code or message. Words that tillscope does not know are only quoted.",
          "Следуйте совету для этого кода или сообщения. Незнакомые слова tillscope только цитирует.")),
    kind("port-changed", ("The device was found on another port", "Устройство нашлось на другом порту"),
         ("The driver got nowhere on one port, speed or address, and then reached a device on another.",
          "На одном порту, скорости или адресе связи не было, а на другом драйвер нашёл устройство."),
         ("See that the program's settings name the port and the speed that worked.",
          "Проверьте, что в настройках программы указаны те порт и скорость, на которых связь есть.")),
]  # fmt: skip

# Even as information, these mean that not all was understood, or that all was not well: no clean verdict has one.
DOUBTS = frozenset({"unread-input", "unknown-device", "driver-error", "capture-gap", "unknown-command"})
