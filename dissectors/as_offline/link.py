"""The rules of the AS off-line link: a request, and its reply. The document has no controls, numbers or timeouts.

A damaged request is answered with an error. Nothing has a lost or damaged reply sent again, so a host can only repeat
its request, and the device runs it again.
"""

from dissectors.as_offline.framing import AS_FRAMING
from dissectors.discipline import Discipline, Goto, In, Means, On

DISCIPLINES = (Discipline("AS", {In.GARBLED: {On.RESEND: Goto(In.SENT, Means.BLIND_RESEND)}}, framing=AS_FRAMING),)
