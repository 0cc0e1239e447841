"""The device model: what each device itself knows, followed from exchange to exchange.

    aspects     what can be known of any register: its shift, its open document, its counters
    behaviour   the words in which a family says what its replies show, its commands do and its states forbid
    registers   what the commands' roles already imply
    device      runs all that for one device
    repeats     money that was sent again after its reply was lost

The result is on each exchange, as an `analyzer.state.DeviceState`.
"""
