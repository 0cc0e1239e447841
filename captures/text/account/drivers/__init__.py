"""Each driver's lines. To add a driver, declare it in a module of its own and list it here."""

from captures.text.account.drivers import cashcore, drvfr, fr_drv_ng, fw16, go_client, javapos, kkmserver, opos

DRIVERS = tuple(module.DRIVER for module in (fr_drv_ng, javapos, opos, drvfr, fw16, cashcore, kkmserver, go_client))
