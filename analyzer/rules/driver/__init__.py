"""What a driver's log says in words, beside what its bytes show. These rules run last, and add to the others."""

from analyzer.rules.driver.failures import LoggedFailures
from analyzer.rules.driver.ports import PortsTried
from analyzer.rules.driver.start_up import StartUpProbes

RULES = (LoggedFailures, StartUpProbes, PortsTried)
