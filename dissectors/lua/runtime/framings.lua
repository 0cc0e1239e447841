-- The envelopes that carry commands. Each has two functions, and the declarations add its start bytes and controls.
--
--   measure(data, start)   the length of the frame that begins there, NOT_A_FRAME or NEED_MORE
--   read(wire)             takes apart what was measured, or any beginning of it
--
-- A frame has its wire bytes, its payload and where that starts, `truncated`, the number that a reply echoes, the
-- checksum as `expected` and `found` with its verdict, and the envelope's parts as {key, start, stop, number}.

local bytes = require("bytes")

local at, slice, uint_at = bytes.at, bytes.slice, bytes.uint_at

local NOT_A_FRAME, NEED_MORE = 0, -1
local framings = { NOT_A_FRAME = NOT_A_FRAME, NEED_MORE = NEED_MORE }

local ccitt, crc_8005 = bytes.crc16(0x1021), bytes.crc16(0x8005)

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

-- 02 or 03, LEN, payload.
framings.datagram = {}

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

-- Some logs keep only the payload.
framings.bare = {}

function framings.bare.measure(data, start)
    return #data - start
end

function framings.bare.read(wire)
    return { wire = wire, payload = wire, payload_start = 0, envelope = {}, checksum = "none" }
end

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

-- 82, channel, number, LEN16, payload, CRC16.
framings.channel = {}

local LONGEST_CHANNEL_PAYLOAD = 2048

function framings.channel.measure(data, start)
    if start + 5 > #data then
        return NEED_MORE
    end
    local length = uint_at(data, start + 3, 2)
    return (length == 0 or length > LONGEST_CHANNEL_PAYLOAD) and NOT_A_FRAME or if_whole(data, start, length + 7)
end

function framings.channel.read(wire)
    local stop = 5 + uint_at(wire, 3, 2)
    local frame =
        new_frame(wire, 5, stop, part("channel", wire, 1, 1), part("number", wire, 2, 1), part("length", wire, 3, 2))
    check(frame, stop + 2, crc_8005(slice(wire, 1, stop)))
    -- The one device seen sends zeros in place of a CRC.
    if frame.checksum == "bad" and frame.found == "\0\0" then
        frame.checksum = "none"
    end
    return frame
end

-- 01, LEN16, SEQ, payload, CRC16.
framings.pilot = {}

local SHORTEST_PILOT_LEN, LONGEST_PILOT_LEN = 5, 4096

function framings.pilot.measure(data, start)
    if start + 3 > #data then
        return NEED_MORE
    end
    local length = uint_at(data, start + 1, 2)
    local is_possible = length >= SHORTEST_PILOT_LEN and length <= LONGEST_PILOT_LEN
    return is_possible and if_whole(data, start, length + 3) or NOT_A_FRAME
end

function framings.pilot.read(wire)
    local stop = 1 + math.max(uint_at(wire, 1, 2), SHORTEST_PILOT_LEN)
    local frame = new_frame(wire, 4, stop, part("length", wire, 1, 2), part("number", wire, 3, 1))
    frame.number = at(wire, 3)
    return check(frame, stop + 2, ccitt(slice(wire, 1, stop)))
end

-- 17 or 18, a payload that holds the whole frame's length, 19, SUM16.
framings.as = {}

local AS_REPLY_START, AS_END, LONGEST_DOCUMENTED_AS = 0x18, 0x19, 51

-- The document shows the status reply starting as a request does, but it has no letter where a request has one.
function framings.as.is_reply(data, start)
    if slice(data, start, start + 2) == "\x17U" then
        return not bytes.is_letter(at(data, start + 6))
    end
    return at(data, start) == AS_REPLY_START
end

local function as_length_and_letter(data, start)
    local is_reply = framings.as.is_reply(data, start)
    local letter_at = start + (is_reply and 1 or 6)
    local letter, length = at(data, letter_at), at(data, letter_at + 1)
    if #data < start + 7 or not length then
        return NEED_MORE
    end
    -- The document gives the F request a length of 15, though its fields add up to 16.
    if not is_reply and slice(data, letter_at, letter_at + 2) == "F\x0f" then
        if #data < start + length then
            return NEED_MORE
        end
        length = at(data, start + length - 3) == AS_END and length or length + 1
    end
    return length >= (is_reply and 7 or 11) and length or NOT_A_FRAME, letter
end

-- Two of three marks make a frame: a letter, a usual length, and the end byte.
function framings.as.measure(data, start)
    local length, letter = as_length_and_letter(data, start)
    if length <= 0 then
        return length
    end
    local has_letter, is_usual = bytes.is_letter(letter), length <= LONGEST_DOCUMENTED_AS
    if (has_letter or is_usual) and start + length > #data then
        return NEED_MORE
    end
    local has_end = at(data, start + length - 3) == AS_END
    return ((has_letter and is_usual) or ((has_letter or is_usual) and has_end)) and length or NOT_A_FRAME
end

function framings.as.read(wire)
    local length = as_length_and_letter(wire, 0)
    local stop = length > 0 and length - 3 or #wire
    return check(new_frame(wire, 1, stop, part("end", wire, stop, 1)), length, bytes.sum16(wire:sub(1, -3)))
end

-- 02, text, 03, SUM16 as four hex digits.
framings.prim = {}

local SEPARATOR, ETX, LONGEST_PRIM_PAYLOAD = 0x1C, 0x03, 32768
local SHORTEST_OPENING, LONGEST_OPENING = 3, 16

local function end_of_run(class, data, start, limit)
    return math.min(data:match("^" .. class .. "*()", start + 1) - 1, limit)
end

function framings.prim.is_reply(payload)
    return at(payload, 3) == SEPARATOR
end

function framings.prim.measure(data, start)
    local opening_end = end_of_run("[ -\255]", data, start + 1, start + 1 + LONGEST_OPENING)
    local after_opening = at(data, opening_end)
    if not after_opening then
        return NEED_MORE
    elseif opening_end - start <= SHORTEST_OPENING or (after_opening ~= SEPARATOR and after_opening ~= ETX) then
        return NOT_A_FRAME
    end
    local etx = end_of_run("[ -\255\28\0\t\n\r]", data, opening_end, start + 1 + LONGEST_PRIM_PAYLOAD)
    if at(data, etx) ~= ETX then
        return etx == #data and NEED_MORE or NOT_A_FRAME
    end
    local stop = end_of_run("[ -\255]", data, etx + 1, etx + 5)
    return stop == etx + 5 and stop - start or stop == #data and NEED_MORE or NOT_A_FRAME
end

function framings.prim.read(wire)
    local etx = (wire:find("\3", 1, true) or #wire + 1) - 1
    local frame = new_frame(wire, 1, etx, part("end", wire, etx, 1))
    frame.number = at(frame.payload, framings.prim.is_reply(frame.payload) and 0 or 4)
    local found = wire:sub(-4):gsub("[a-f]", string.upper)
    return check(frame, etx + 5, bytes.hex(bytes.sum16(slice(wire, 0, etx + 1))), found)
end

return framings
