"""Failures of a port or a socket, which any driver passes on in the words of the operating system or of Java."""

from dissectors.language import NO_TEXT
from dissectors.lookup import Glossary, message

CHECK_LINK = (
    "Check the power, the cable, the port or address, and the speed. If a command had gone out, it may have run",
    "Проверьте питание, кабель, порт или адрес и скорость. Если команда уже ушла, она могла выполниться",
)
CHECK_PORT = (
    "Find the port's present name with tillscope ports: a USB port may change its number",
    "Узнайте текущее имя порта командой tillscope ports: номер USB-порта может меняться",
)
FREE_PORT = (
    "Close the other program that holds the port: a driver's test utility, an OFD service, a second copy of the POS",
    "Закройте программу, занявшую порт: тест драйвера, службу обмена с ОФД, вторую копию кассовой программы",
)

# What "no link" means where the words do not say whose driver wrote them.
NO_CONNECTION = message("NoConnection", r"\bNoConnection\b", "no-link",
                        ("The driver could not reach the device", "Драйверу не удалось связаться с устройством"),
                        CHECK_LINK)  # fmt: skip

SYSTEM = Glossary(NO_TEXT, [
    NO_CONNECTION,
    message("ECONNREFUSED", r"ECONNREFUSED|connection refused|actively refused|отверг запрос на подключ|"
            r"(?:socket|error)\W{0,4}10061\b", "no-link",
            ("The address answers, but nothing listens on that port", "Адрес отвечает, но этот порт никто не слушает"),
            ("Check the port number, that the device's network server is on, and that no other host is connected",
             "Проверьте номер порта, включён ли сетевой сервер в устройстве и не подключён ли к нему другой хост")),
    message("EHOSTUNREACH", r"E(?:HOST|NET)UNREACH|no route to host|NoRouteToHost|(?:network|host) is unreachable|"
            r"UnknownHost", "no-link", ("The device's address cannot be reached", "Адрес устройства недостижим"),
            ("Check the address, the subnet and the cable or Wi-Fi", "Проверьте адрес, подсеть и кабель или Wi-Fi")),
    message("ECONNRESET", r"ECONNRESET|connection reset|broken pipe|\bEPIPE\b|forcibly closed|connection abort|"
            r"принудительно разорвал|(?:socket|error)\W{0,4}1005[34]\b", "no-link",
            ("The connection was broken off", "Соединение разорвано"),
            ("Look for a restart of the device, a second host or a network failure; the last command may have run",
             "Ищите перезапуск устройства, второй хост или сбой сети; последняя команда могла выполниться")),
    message("ETIMEDOUT", r"ETIMEDOUT|connect(?:ion)? timed out|failed to connect to .{0,80} after \d+ ?ms|"
            r"(?:socket|error)\W{0,4}10060\b|dial tcp.{0,60}i/o timeout", "no-link",
            ("Nothing answered at the device's address", "По адресу устройства никто не ответил"),
            ("Check the power, the address and the firewall", "Проверьте питание, адрес и брандмауэр")),
    message("SocketTimeoutException", r"SocketTimeoutException|read timed out|read timeout|\bread .{0,80}i/o timeout",
            "no-link",
            ("The driver stopped waiting for the device's bytes", "Драйвер не дождался данных от устройства"),
            CHECK_LINK),
    message("PortInUseException", r"PortInUse|port (?:is )?(?:busy|in use)|resource busy|\bEBUSY\b|"
            r"порт (?:\S+ )?занят", "port",
            ("Another program holds the port", "Порт занят другой программой"), FREE_PORT),
    message("EACCES", r"(?:\bCOM\d+|/dev/\w+).{0,60}(?:permission denied|access is denied|отказано в доступе)|"
            r"permission denied.{0,20}/dev/|access to the port \S+ is denied|доступ к порту \S+ (?:закрыт|запрещ)",
            "port", ("The port may not be opened", "Нет доступа к порту"),
            ("On Windows, close the program that holds it; on Linux, add the user to the port's group",
             "В Windows закройте программу, занявшую порт; в Linux добавьте пользователя в группу порта")),
    message("ENODEV", r"\bENODEV\b|\bENXIO\b|no such device|device disconnected|device (?:was |has been )?removed|"
            r"input/output error.{0,60}(?:/dev/tty|\bCOM\d)|(?:/dev/tty|\bCOM\d).{0,60}input/output error|"
            r"ClearCommError failed|device attached to the system is not functioning|"
            r"присоедин[её]нное к системе устройство не работает", "port",
            ("The port went away while it was in use", "Порт пропал во время работы"),
            ("Check the USB cable, power saving on USB, and whether the device restarted; the last command may have "
             "run",
             "Проверьте кабель USB, энергосбережение USB и не перезапустилось ли устройство; последняя команда могла "
             "выполниться")),
    message("NoSuchPortException", r"NoSuchPort|port not found|port cannot be opened|"
            r"port \S+ does not exist|порт \S+ не (?:существует|найден|откры)|порт не (?:найден|откры)|"
            r"(?:не удалось|не уда[её]тся|невозможно|не могу) открыть (?:\w+[ -])?(?:порт|com\d)|"
            r"ошибка открытия (?:\w+[ -])?порта|"
            r"/dev/tty\w+.{0,30}no such file|no such file.{0,30}/dev/tty|"
            r"(?:could not|cannot|can't|failed to|unable to) open (?:the )?(?:serial |com )?port", "port",
            ("The port did not open", "Порт не открылся"), CHECK_PORT),
])  # fmt: skip
