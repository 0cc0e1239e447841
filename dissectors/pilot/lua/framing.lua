local bytes = require("bytes")
local framings = require("framings")

local at, slice, uint_at = bytes.at, bytes.slice, bytes.uint_at
local NOT_A_FRAME, NEED_MORE = framings.NOT_A_FRAME, framings.NEED_MORE
local if_whole, part, new_frame, check = framings.if_whole, framings.part, framings.new_frame, framings.check
local ccitt = bytes.crc16(0x1021)

-- 01, LEN16, SEQ, payload, CRC16.
framings.pilot = {}

local SHORTEST_PILOT_LEN, LONGEST_USUAL_LEN = 5, 4096

function framings.pilot.measure(data, start)
    if start + 3 > #data then
        return NEED_MORE
    end
    local length = uint_at(data, start + 1, 2)
    -- Only commands from 256 to 511 carry an image or a firmware block.
    if length > LONGEST_USUAL_LEN and start + 6 > #data then
        return NEED_MORE
    end
    local is_possible = length >= SHORTEST_PILOT_LEN and (length <= LONGEST_USUAL_LEN or at(data, start + 5) == 1)
    return is_possible and if_whole(data, start, length + 3) or NOT_A_FRAME
end

function framings.pilot.read(wire)
    local stop = 1 + math.max(uint_at(wire, 1, 2), SHORTEST_PILOT_LEN)
    local frame = new_frame(wire, 4, stop, part("length", wire, 1, 2), part("number", wire, 3, 1))
    frame.number = at(wire, 3)
    return check(frame, stop + 2, ccitt(slice(wire, 1, stop)))
end
