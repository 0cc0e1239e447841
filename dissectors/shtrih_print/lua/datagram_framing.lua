local bytes = require("bytes")
local framings = require("framings")

local at = bytes.at
local NOT_A_FRAME = framings.NOT_A_FRAME
local if_whole, part, new_frame = framings.if_whole, framings.part, framings.new_frame

-- 02 or 03, LEN, payload.
framings.datagram = {}

local serial = require("shtrih_serial.framing")
local OVERSIZE, stated_length = serial.OVERSIZE, serial.stated_length

function framings.datagram.measure(data, start)
    local length = at(data, start + 1)
    if length == OVERSIZE then
        return #data - start
    end
    return length == 0 and NOT_A_FRAME or if_whole(data, start, (length or 1) + 2)
end

function framings.datagram.read(wire)
    local frame, length = new_frame(wire, 2, #wire, part("length", wire, 1, 1)), stated_length(wire, 0)
    frame.truncated = #wire < 3 or (length ~= OVERSIZE and #wire < 2 + length)
    return frame
end
