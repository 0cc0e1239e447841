"""Input that another program is still writing: a log or a capture that grows, a folder of them, or a pipe.

    pipe.py, or                       bytes; an empty piece says that there are no more for now
    growing_log.py, growing_file.py
        --> track.py                  a thread for each input, with the readers of saved files in it
            young_text.py             the first lines, which are too few for those readers to start on
        --> followed_source.py        the tracks' chunks by time, and a `Lull` when all are read

The stamps are the writer's, and it may flush minutes late. So our own clock is never compared with them: time passes
only as the input says so, and a lull ends only the exchanges in which nothing more is owed.
"""
