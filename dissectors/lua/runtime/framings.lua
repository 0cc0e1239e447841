-- The envelopes that carry commands. A family's Lua adds each by its id, with two functions, and the declarations add
-- its start bytes and controls.
--
--   measure(data, start)   the length of the frame that begins there, NOT_A_FRAME or NEED_MORE
--   read(wire)             takes apart what was measured, or any beginning of it
--
-- A frame has its wire bytes, its payload and where that starts, `truncated`, the number that a reply echoes, the
-- checksum as `expected` and `found` with its verdict, and the envelope's parts as {key, start, stop, number}.

local bytes = require("bytes")

local slice, uint_at = bytes.slice, bytes.uint_at

local NOT_A_FRAME, NEED_MORE = 0, -1
local framings = { NOT_A_FRAME = NOT_A_FRAME, NEED_MORE = NEED_MORE }

local function if_whole(data, start, size)
    return start + size <= #data and size or NEED_MORE
end

local function part(key, wire, start, size)
    return { key = key, start = start, stop = start + size, number = uint_at(wire, start, size) }
end

local function new_frame(wire, payload_start, payload_stop, ...)
    return {
        wire = wire,
        payload = slice(wire, payload_start, payload_stop),
        payload_start = payload_start,
        envelope = { part("start", wire, 0, 1), ... },
        checksum = "none",
    }
end

-- The checksum takes the last bytes of a frame that has all of its `size`.
local function check(frame, size, expected, found)
    frame.truncated = #frame.wire ~= size
    if not frame.truncated then
        frame.checksum_start = size - #expected
        frame.expected, frame.found = expected, found or frame.wire:sub(-#expected)
        frame.checksum = frame.expected == frame.found and "ok" or "bad"
    end
    return frame
end

framings.if_whole, framings.part, framings.new_frame, framings.check = if_whole, part, new_frame, check

-- Some logs keep only the payload.
framings.bare = {}

function framings.bare.measure(data, start)
    return #data - start
end

function framings.bare.read(wire)
    return { wire = wire, payload = wire, payload_start = 0, envelope = {}, checksum = "none" }
end

-- Stands in for a framing that has no Lua: a frame is taken to fill its packet, as in an export, and is not checked.
function framings.filling_packet(header_size, trailer_size)
    local framing = {}

    function framing.measure(data, start)
        return #data - start > header_size + trailer_size and #data - start or NOT_A_FRAME
    end

    function framing.read(wire)
        return new_frame(wire, header_size, #wire - trailer_size)
    end

    return framing
end

return framings
