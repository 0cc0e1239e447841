local bytes = require("bytes")
local framings = require("framings")

local at, slice = bytes.at, bytes.slice
local NOT_A_FRAME, NEED_MORE = framings.NOT_A_FRAME, framings.NEED_MORE
local part, new_frame, check = framings.part, framings.new_frame, framings.check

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
