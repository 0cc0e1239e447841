"""What any program may write, in either language. These patterns are matched against the line in lower case.

A program logs its database and its web requests too, so a failure counts only if it is a known one, and lines about
other things than the device are passed over.
"""

from captures.text.account.entries import Kind

SERIAL_PORT = r"\bcom[0-9]{1,3}\b|/dev/(?:tty|cu\.|rfcomm)[\w.]{1,32}"
ADDRESS = r"\b[0-9]{1,3}(?:\.[0-9]{1,3}){3}(?::| \(port |, ?port |, ?порт |,(?=[0-9]{4}))[0-9]{1,5}\b"

# A line with none of these is not looked at.
CUES = (
    "err", "fail", "exception", "fatal", "refus", "reset", "denied", "busy", "in use", "unreach", "no route", "broken",
    "not ", "n't", "unable", "no ", "time", "open", "connect", "receiv", "got ",
    "recv", "read", "rx", "repl", "respon", "answer", "прин", "прочит", "ответ", "чтен", "code", "result", "start",
    "ошиб", "сбой", "отказ", "отверг", "разорв", "занят", "не ", "нет", "тайм", "истек", "превы", "откры", "подключ",
    "соедин", "доступ", "exist", "disconn", "получ", "код", "запус",
)  # fmt: skip
OTHER_BUSINESS = (
    r"https?\b|sql|jdbc|database|\bdb\b|redis|smtp|ldap|amqp|scanner|display|pinpad|acquir|egais|\bofd\b|licen[cs]e|"
    r"\bбд\b|баз[аеыу] данных|сканер|диспле|пин-?пад|эквайр|егаис|\bофд\b|лиценз"
)
DEVICE_WORDS = (
    r"\bкк[тм]\b|\bфр\b|\bфн\b|касс|фискал|принтер|\bвес(?:ы|ов|ам|ах|ами)\b|устройств|драйвер|штрих|пилот|прим\b|"
    r"\bkk[tm]\b|\becr\b|fiscal|printer|\bscales?\b|device|register|driver|shtrih|pilot|\bprim\b|[oj]pos|" + SERIAL_PORT
)
GAVE_UP = (
    r"timed out|timeoutexception|(?<![a-z_])time-?out(?![a-z_]|\W{0,3}[=:] ?\d| is \d)|"
    r"no (?:answer|response|reply|connection|link)|"
    r"(?:not|n't) (?:respond|answer)|тайм-?аут(?!\W{0,3}[=:] ?\d)|нет (?:ответа|связи)|не отве[чт]|ответ не получен|"
    r"(?:истекло|превышено) время|время ожидания истекло|code: -1\b|\(-1[,)]"
)
TROUBLE = (
    r"(?<!no )error(?!s)|\berr\b|fail|exception|fatal|refused|reset by|connection reset|denied|busy|in use|unreach|"
    r"no route|broken pipe|not found|could not|cannot|can't|unable|(?:result|code)\W{1,3}-?[1-9]|"
    r"not exist|no such|disconnected|доступ к|не существует|"
    r"ошибк|сбой|отказ|отверг|разорв|занят|не удал|не найден|не откры|недоступ|превы|\bкод\W{1,3}-?[1-9]"
)
# More than a control byte, which is no reply yet.
_COUNT = r"(?<![\w.:/-])(?:[2-9]|[1-9][0-9]{1,4})(?![0-9/]|[.:][0-9])"
_SIZE_WORD = r"\blen(?:gth)?|\bsize|\bcount|bytes|\bn|байт|длин\w+|размер"
SIZE = rf"{_COUNT} ?(?:bytes?|байт|octets|b\b)|(?:{_SIZE_WORD})\W{{1,3}}{_COUNT}"
# The bytes that such a line counts have not come, or are not a reply.
NOT_A_REPLY = (
    r"wait|expect|reading|buffer|\bof [0-9]|partial|incomplete|discard|file|ожида|буфер|\bиз [0-9]|неполн|файл"
)
_CAME = r"\b(?:receiv|recv|recieved|rx\b|read\b|got\b|reply|response|answer|принят|при[её]м|получен|прочитан|ответ)"

LINES: tuple[tuple[Kind, str], ...] = (
    # A wait that begins, or is being set.
    ("routine", r"(?:\bset|\bwait|ожидани[ея] ответа|устан).{0,30}(?:time-?out|тайм-?аут)\W{0,3}\d"),
    ("suspect", rf"{TROUBLE}|{GAVE_UP}"),
    ("announced", rf"^(?!.*(?:{NOT_A_REPLY}))(?=.*{_CAME}).*?(?:{SIZE})"),
    ("port", rf"(?:open|connect|откры|подключ|соедин).{{0,40}}?(?P<port>{SERIAL_PORT}|{ADDRESS})"
             r"(?:.{1,20}?\b(?P<number>\d{2,4}00)\b)?"),
    ("port", rf"(?P<port>{SERIAL_PORT}).{{0,24}}?(?:opened|connected|открыт|подключ[её]н)"),
    ("announced", r"(?:reply|response|answer) received|(?:received|got) (?:a |the )?(?:reply|response|answer)|"
                  r"ответ получен|получен ответ"),
    ("started", r"\b(?:application|program|service) (?:re)?start(?:ed|ing)\b|запуск (?:программы|приложения)|"
                r"(?:программа|приложение) запущен"),
)  # fmt: skip
