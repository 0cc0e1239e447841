local bytes = require("bytes")
local framings = require("framings")

local slice, uint_at = bytes.slice, bytes.uint_at
local NOT_A_FRAME = framings.NOT_A_FRAME
local if_whole, new_frame, check = framings.if_whole, framings.new_frame, framings.check
local ccitt = bytes.crc16(0x1021)

-- 8F, LEN16, NUM16, payload, CRC16, with 8F and 9F escaped after the start.
framings.stuffed = {}

local UNESCAPED = { ["\x81"] = "\x8f", ["\x83"] = "\x9f" }

local function unstuff(data)
    return (data:gsub("\x9f([\x81\x83])", UNESCAPED))
end

-- Where `count` unescaped bytes end; past the end of the data if they are not all there.
local function advance(data, pos, count)
    local stop = pos + count
    while true do
        pos = data:find("\x9f", pos + 1, true)
        if not pos or pos > stop then
            return stop
        end
        if pos == #data or UNESCAPED[slice(data, pos, pos + 1)] then
            stop = stop + 1
        end
    end
end

function framings.stuffed.measure(data, start)
    local length_stop = advance(data, start + 1, 2)
    local restart = (data:find("\x8f", start + 2, true) or math.huge) - 1
    local length = bytes.uint(unstuff(slice(data, start + 1, length_stop)))
    if restart < length_stop or (length_stop <= #data and length == 1) then
        return NOT_A_FRAME
    end
    return if_whole(data, start, math.min(restart, advance(data, length_stop, length + 2)) - start)
end

function framings.stuffed.read(wire)
    local body = unstuff(slice(wire, 1))
    local length, length_stop, payload_start = uint_at(body, 0, 2), advance(wire, 1, 2), advance(wire, 1, 4)
    local frame = new_frame(wire, payload_start, 0, { key = "length", start = 1, stop = length_stop, number = length })
    frame.payload = slice(body, 4, 2 + length)
    if length >= 2 and #body >= 4 then
        frame.number = uint_at(body, 2, 2)
        frame.envelope[3] = { key = "number", start = length_stop, stop = payload_start, number = frame.number }
    end
    check(frame, advance(wire, 1, length + 4), ccitt(slice(body, 0, 2 + length)), slice(body, 2 + length))
    frame.checksum_start = advance(wire, length_stop, length)
    return frame
end
