-- Finds what begins at one place in a side's bytes: a frame, a control or noise.
--
-- - A frame with a good checksum is a frame; in noise, or in another framing, it must be more than a lucky XOR.
-- - A damaged frame is a frame too, up to where an intact one begins inside it.
-- - A doubled start byte can pass for a short frame, which then gives way to the frame inside it.
-- - Within noise a control byte is just noise, unless only controls follow it. A claim, such as a barcode, may end it.
-- - Within noise a frame with a weak checksum must fit a command or end where real frames do; a damaged one must fit.
--
-- A token has its `wire` bytes, and a `frame` or a `control` unless it is noise.

local bytes = require("bytes")
local framings = require("framings")
local messages = require("messages")

local framer = {}

local LONGEST_NOISE, LONGEST_CLAIM = 4096, 16

function framer.is_intact(frame)
    return frame.checksum ~= "bad" and not frame.truncated
end

local function read(framing, data, start, stop)
    local frame = framing.read(bytes.slice(data, start, stop))
    frame.framing = framing
    return frame
end

local function is_convincing(conversation, frame)
    return (frame.framing.strong and frame.checksum == "ok") or conversation:judge(frame) >= messages.FITS
end

-- The size of the frame that each framing sees here. A datagram's frame is all of it.
local function candidates(conversation, data, pos)
    local found, first = {}, bytes.at(data, pos)
    for _, framing in ipairs(conversation.framings) do
        local size = framing.starts[first] and framing.measure(data, pos) or framings.NOT_A_FRAME
        local is_whole = pos == 0 and (size == #data or size == framings.NEED_MORE)
        if size ~= framings.NOT_A_FRAME and (is_whole or not framing.datagram_only) then
            found[#found + 1] = { framing = framing, size = size }
        end
    end
    return found
end

local function ends_cleanly(conversation, frame, data, stop)
    if frame.framing ~= conversation.framing or frame.checksum ~= "ok" then
        return false
    end
    return stop == #data or frame.framing.controls[bytes.at(data, stop)] or frame.framing.starts[bytes.at(data, stop)]
end

local function intact_frame(conversation, data, pos, found, is_expected)
    for _, candidate in ipairs(found) do
        local frame = candidate.size > 0 and read(candidate.framing, data, pos, pos + candidate.size)
        if frame and framer.is_intact(frame) then
            local current = conversation.framing
            local may_be_first = not current and (frame.checksum == "ok" or #frame.wire == #data)
            local is_usual = frame.framing == current or may_be_first
            local is_believable = is_expected and is_usual or ends_cleanly(conversation, frame, data, pos + #frame.wire)
            if is_believable or is_convincing(conversation, frame) then
                return frame
            end
        end
    end
end

local function first_intact(conversation, data, start, stop)
    for pos = start, stop - 1 do
        if conversation.starts[bytes.at(data, pos)] then
            local frame = intact_frame(conversation, data, pos, candidates(conversation, data, pos), false)
            if frame and frame.checksum == "ok" then
                return pos
            end
        end
    end
end

local function may_go_on(conversation, data, pos, found)
    for _, candidate in ipairs(found) do
        local family = conversation.family
        if candidate.size == framings.NEED_MORE and (not family or family.speaks[candidate.framing]) then
            return not first_intact(conversation, data, pos + 1, #data)
        end
    end
end

local function damaged_frame(conversation, data, pos, found)
    local best, best_score = nil, messages.NONE
    for _, candidate in ipairs(found) do
        if not conversation.framing or candidate.framing == conversation.framing then
            local stop = candidate.size > 0 and pos + candidate.size or #data
            local frame = read(candidate.framing, data, pos, first_intact(conversation, data, pos + 1, stop) or stop)
            local is_evident = conversation.framing and not frame.truncated
            local score = is_evident and messages.FITS or conversation:judge(frame)
            if score > best_score then
                best, best_score = frame, score
            end
        end
    end
    return best
end

local function has_doubled_start(conversation, frame, data, pos)
    local framing = frame.framing
    if framing.strong or framing.datagram_only or not framing.starts[bytes.at(data, pos + 1)] then
        return false
    end
    return not is_convincing(conversation, frame) and first_intact(conversation, data, pos + 1, pos + #frame.wire)
end

-- Where a whole frame with a bad checksum begins that fits a command and ends by `stop`.
local function first_damaged(conversation, data, start, stop)
    local framing = conversation.framing
    for pos = start, framing and not framing.datagram_only and stop - 1 or -1 do
        local size = framing.starts[bytes.at(data, pos)] and framing.measure(data, pos) or 0
        if size > 0 and pos + size <= stop then
            local frame = read(framing, data, pos, pos + size)
            if frame.checksum == "bad" and conversation:judge(frame) >= messages.FITS then
                return pos
            end
        end
    end
end

local function before_last_controls(conversation, side, data, pos, stop)
    while stop > pos + 1 do
        local _, size = conversation:control_at(side, data, stop - 1)
        if size ~= 1 then
            break
        end
        stop = stop - 1
    end
    return stop
end

-- The second byte of a line end may follow the claim. If the byte before could begin one too, it is only a tail.
local function before_last_claim(conversation, side, data, pos, stop)
    for start = math.max(pos + 1, stop - LONGEST_CLAIM), stop - 1 do
        local _, size, family = conversation:control_at(side, data, start)
        if family and size > 1 and start + size >= stop - 1 and start + size <= stop then
            local _, _, earlier = conversation:control_at(side, bytes.slice(data, 0, start), start - 1)
            return earlier and stop or start
        end
    end
    return stop
end

local function noise(conversation, side, data, pos)
    local stop = math.min(#data, pos + LONGEST_NOISE)
    stop = first_intact(conversation, data, pos + 1, stop) or stop
    stop = first_damaged(conversation, data, pos + 1, stop) or stop
    stop = before_last_controls(conversation, side, data, pos, stop)
    return { wire = bytes.slice(data, pos, before_last_claim(conversation, side, data, pos, stop)) }
end

-- Nil where more bytes must come first; never if these are the `final` ones.
function framer.token(conversation, side, data, pos, final)
    if conversation.is_unknown then
        return { wire = bytes.slice(data, pos) }
    end
    local control, size, family = conversation:control_at(side, data, pos)
    if control and pos + size <= #data then
        return { wire = bytes.slice(data, pos, pos + size), control = control, family = family }
    elseif control and not final then
        return nil
    end
    local found = candidates(conversation, data, pos)
    local frame = intact_frame(conversation, data, pos, found, true)
    if frame and has_doubled_start(conversation, frame, data, pos) then
        return noise(conversation, side, data, pos)
    elseif not frame and not final and may_go_on(conversation, data, pos, found) then
        return nil
    elseif not frame and not conversation.is_ours then
        -- Other people's traffic is not searched.
        return { wire = bytes.slice(data, pos) }
    end
    frame = frame or damaged_frame(conversation, data, pos, found)
    return frame and { wire = frame.wire, frame = frame } or noise(conversation, side, data, pos)
end

return framer
