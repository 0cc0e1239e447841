local bytes = require("bytes")
local framings = require("framings")

local at, slice = bytes.at, bytes.slice
local NOT_A_FRAME = framings.NOT_A_FRAME
local if_whole, part, new_frame, check = framings.if_whole, framings.part, framings.new_frame, framings.check

-- The scale's block upload outgrows LEN: it sends FF, and its record count gives the length.
local OVERSIZE, BLOCK_UPLOAD, BLOCK_HEAD_SIZE, RECORD_SIZE, MOST_RECORDS = 0xFF, 0x55, 6, 82, 6

local function stated_length(data, start)
    local length, records = at(data, start + 1) or 0, at(data, start + 1 + BLOCK_HEAD_SIZE) or 0
    if length == OVERSIZE and at(data, start + 2) == BLOCK_UPLOAD and records >= 1 and records <= MOST_RECORDS then
        return BLOCK_HEAD_SIZE + records * RECORD_SIZE
    end
    return length
end

-- 02, LEN, payload, XOR.
framings.lrc = {}

function framings.lrc.measure(data, start)
    return at(data, start + 1) == 0 and NOT_A_FRAME or if_whole(data, start, stated_length(data, start) + 3)
end

function framings.lrc.read(wire)
    local stop = 2 + stated_length(wire, 0)
    return check(new_frame(wire, 2, stop, part("length", wire, 1, 1)), stop + 1, bytes.xor_all(slice(wire, 1, stop)))
end

return { OVERSIZE = OVERSIZE, stated_length = stated_length }
