"""What to do, where several errors have one cure."""

CLOSE_SHIFT = ("Close the shift (41h) and open a new one", "Закройте смену (41h) и откройте новую")
CLOSE_RECEIPT = ("Close the receipt, or cancel it with 88h", "Закройте чек или аннулируйте его командой 88h")
SPLIT = ("Split the sale into several receipts", "Разбейте продажу на несколько чеков")
CHECK_SUMS = (
    "Check the sums: they are whole kopecks, low byte first",
    "Проверьте суммы: они передаются в копейках, младшим байтом вперёд",
)
REDUCE_DISCOUNT = ("Make the discount smaller than the sum it is on", "Уменьшите скидку: она не может превышать сумму")
CHECK_REFUND = (
    "Check the department, tax and sum of the refund or void against what was sold",
    "Сверьте отдел, налог и сумму возврата или сторно с проданным",
)
CHECK_CLOCK = ("Check the register's date and time", "Проверьте дату и время ККТ")
CHECK_POWER = ("Check the power supply and its cable", "Проверьте блок питания и его кабель")
LOAD_PAPER = (
    "Load paper and close the cover; if the submode is then 3, send B0h",
    "Заправьте бумагу и закройте крышку; если после этого подрежим равен 3, подайте B0h",
)
CHECK_STORAGE = (
    "Switch the register off, check the fiscal storage's cable, and switch it on; if it persists, call for service",
    "Выключите ККТ, проверьте подключение ФН и включите снова; если ошибка повторяется, обратитесь в сервис",
)
SERVICE = (
    "Switch the register off and on; if it persists, call for service",
    "Выключите и включите ККТ; если ошибка повторяется, обратитесь в сервис",
)
RESET = (
    "Switch the register off and on. If it persists, call for service: the cure is a technological reset, which may "
    "erase the settings, so save the tables first",
    "Выключите и включите ККТ. Если ошибка повторяется, обратитесь в сервис: нужно технологическое обнуление, а оно "
    "может стереть настройки, поэтому сначала сохраните таблицы",
)
CHECK_LAYOUT = (
    "Check the positions, widths and fonts of the printed fields",
    "Проверьте положение, ширину и шрифты печатаемых полей",
)
REPLACE_MODULE = (
    "Have a service centre confirm it before anything is replaced",
    "Прежде чем что-либо заменять, проверьте это в сервисном центре",
)
