"""The scale's commands, by topic."""

from dissectors.declaration import Command, Field, Int, Private, Text, by_code

PASSWORD = Field("password", Text(4), "Password", "Пароль", private=Private.PASSWORD)
WEIGHT = Field("weight", Int(2), "Weight", "Вес")
COMMANDS = by_code([Command(0x13, "Beep", "Гудок"), Command(0x38, "Get weight", "Запрос веса", [PASSWORD], [WEIGHT])])
