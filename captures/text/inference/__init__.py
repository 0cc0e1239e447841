"""Works out the layout of a log that nobody has described, from a sample of its lines.

    02-03-26 at 10:00:00:045 Send (8): 02-05-11-1E-00-00-00-0A  ........
    |---------------------- head -----||-------- run ---------||- tail -|
                             |- lead -|
                             marker

1. `notation` proposes the ways in which the sample may be writing bytes; a *run* is some bytes so written.
2. `leads` finds which runs are traffic. A *lead* is what stands right before a run: the last word, and the numbers
   and punctuation behind it. Leads are chosen for as long as they add frames to the stream of bytes.
3. `evidence` is the judge of that. The frame test finds the frames, and says which are requests and which replies.
4. `markers` looks for whatever the requests' lines have and the replies' lines lack, and the reverse. What a word or
   an arrow seems to mean does not count. With no such *marker*, the bytes tell the sides apart later on.
5. `counters` looks for a count of seconds or milliseconds, where the lines have no time of day.

`layout` puts these together. A sample with no frames in it has no layout.
"""
