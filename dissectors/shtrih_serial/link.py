"""The handshake of Shtrih registers and scales on a serial line or TCP.

    host     ENQ        request        (ENQ)               ACK
    device        NAK            ACK         (ACK)  reply

To ENQ the device says NAK when it awaits a command, and ACK when it has a reply in the making or in hand. It keeps that
reply until the host acknowledges it, and sends it again only after another ENQ.
"""

from dissectors.discipline import Goto, In, Means, On, Table, in_every_state

_BARE_PATH = (On.REQUEST, On.DEVICE_ACK, On.REPLY, On.HOST_ACK)
ORDINARY = ((On.ENQ, On.DEVICE_NAK, *_BARE_PATH), _BARE_PATH)

_RUN_AGAIN = Goto(In.SENT, Means.RESENT_UNASKED, anew=True)
_UNSEEN = Goto(In.DONE, Means.REPLY_UNSEEN)

_HANDSHAKE: Table = {
    In.IDLE_ASKED: {On.DEVICE_NAK: Goto(In.READY), On.DEVICE_ACK: Goto(In.NOT_READY, Means.AT_WORK)},
    In.NOT_READY: {On.REQUEST: Goto(In.SENT, Means.SENT_WHILE_BUSY)},
    In.SENT: {
        On.DEVICE_ACK: Goto(In.WORKING),
        On.DEVICE_NAK: Goto(In.REFUSED, Means.REQUEST_REFUSED),
        # The documents take a request that drew no ACK for one that did not arrive.
        On.RESEND: Goto(In.SENT, Means.SAFE_RESEND),
        On.HOST_ACK: _UNSEEN,
    },
    In.SENT_ASKED: {
        On.DEVICE_ACK: Goto(In.WORKING, Means.AT_WORK),
        On.DEVICE_NAK: Goto(In.REFUSED, Means.NEVER_ARRIVED),
        On.RESEND: Goto(In.SENT, Means.SAFE_RESEND),
    },
    # The NAK was a late answer to an ENQ before the request.
    In.REFUSED: {On.DEVICE_ACK: Goto(In.WORKING)},
    In.WORKING: {On.RESEND: _RUN_AGAIN, On.HOST_ACK: _UNSEEN},
    In.WORKING_ASKED: {On.DEVICE_ACK: Goto(In.WORKING, Means.AT_WORK), On.DEVICE_NAK: Goto(In.FORGOTTEN)},
    In.GARBLED: {On.RESEND: _RUN_AGAIN},
    In.REPLIED_ASKED: {On.DEVICE_ACK: Goto(In.REPLIED, Means.STILL_HELD), On.DEVICE_NAK: Goto(In.REPLIED)},
}

# Any whole reply awaits the host's ACK.
CONFIRMED_REPLIES = in_every_state(
    {On.REPLY: Goto(In.REPLIED), On.REPEATED_REPLY: Goto(In.REPLIED, Means.REPLY_REPEATED)}
)
TABLES = (CONFIRMED_REPLIES, _HANDSHAKE)
