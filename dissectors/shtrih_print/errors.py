"""The scale's error codes."""

from dissectors.declaration import error

WRONG_PASSWORD = 122
PASSWORD_ATTEMPTS_EXHAUSTED = 170

ERRORS = {
    WRONG_PASSWORD: error(WRONG_PASSWORD, "Wrong password", "Неверный пароль"),
    PASSWORD_ATTEMPTS_EXHAUSTED: error(PASSWORD_ATTEMPTS_EXHAUSTED, "Too many wrong passwords", "Пароль заблокирован"),
}
