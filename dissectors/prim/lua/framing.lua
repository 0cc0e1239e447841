local bytes = require("bytes")
local framings = require("framings")

local at, slice = bytes.at, bytes.slice
local NOT_A_FRAME, NEED_MORE = framings.NOT_A_FRAME, framings.NEED_MORE
local part, new_frame, check = framings.part, framings.new_frame, framings.check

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
