"""The driver's own account: the lines of a log that are not traffic, and what they add to it.

    lines --statements--> entries among the chunks --hindsight--> --telling--> chunks and marks

`drivers` declares each driver's lines, and `statements` tells which of them a line is. A reader puts the entries in
order among the chunks of a block, and hands the batch to `telling.Account`. Within the batch, `hindsight` drops what
the following lines show to be routine, and `threads` finds the threads that talk at once. `routes` then gives each
chunk the link that was in use, and `calls` the call that was under way.

Nothing here knows what a code or a message means. A failure goes on as a mark with the driver's words, and the rules
explain it beside what the bytes show.
"""
