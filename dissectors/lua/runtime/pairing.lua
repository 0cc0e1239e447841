-- Reads a conversation's frames in order and links replies to their requests. This happens on the first pass only.

local framer = require("framer")
local messages = require("messages")

local Pairing = {}
Pairing.__index = Pairing

-- A host that sends its next datagram within a few of the device's reply times has not given up the last one. In seconds.
local OVERLAP_REPLY_TIMES, SHORTEST_OVERLAP, FIRST_OVERLAP, LONGEST_OVERLAP = 4, 0.005, 0.5, 1
local MOST_OVERTAKEN, MOST_GIVEN_UP = 256, 8

function Pairing.new(pipelines)
    return setmetatable({ pipelines = pipelines, overlap = FIRST_OVERLAP, waiting = {}, given_up = {}, memories = {} }, Pairing)
end

function Pairing:memory(family)
    self.memories[family] = self.memories[family] or {}
    return self.memories[family]
end

function Pairing:add_request(family, event, frame)
    event.message = messages.request(family, frame.payload, self:memory(family))
    local last = self.waiting[#self.waiting]
    local gap = last and not last.event.reply and self.pipelines and event.time - last.event.time
    local is_resend = last and last.frame.wire == frame.wire
    if not gap or gap >= (is_resend and SHORTEST_OVERLAP or self.overlap) or #self.waiting >= MOST_OVERTAKEN then
        for _, request in ipairs(self.waiting) do
            if not request.is_answered and request.frame.wire ~= frame.wire then
                table.insert(self.given_up, request)
            end
        end
        self.given_up = { table.unpack(self.given_up, math.max(1, #self.given_up - MOST_GIVEN_UP + 1)) }
        self.waiting = {}
    end
    if last and last.is_answered then
        self.given_up = {}
    end
    table.insert(self.waiting, { event = event, frame = frame })
end

local function answers(request, reply, frame)
    if not framer.is_intact(frame) or not framer.is_intact(request.frame) or request.frame.payload == "" then
        return true
    end
    local echoes_number = frame.number == nil or frame.number == request.frame.number
    return echoes_number and request.event.message.head.code == reply.head.code
end

-- Replies come in order. The last request stays, since its reply may be repeated.
function Pairing:find_request(family, frame)
    for place, request in ipairs(self.waiting) do
        local reply = messages.reply(family, frame.payload, self:memory(family), request.event.message)
        if answers(request, reply, frame) then
            self.waiting = { table.unpack(self.waiting, math.min(place + 1, #self.waiting)) }
            return request, reply
        end
    end
    -- A late reply belongs to its own request.
    for place, request in ipairs(self.given_up) do
        local reply = messages.reply(family, frame.payload, self:memory(family), request.event.message)
        if framer.is_intact(request.frame) and request.frame.payload ~= "" and answers(request, reply, frame) then
            return table.remove(self.given_up, place), reply
        end
    end
    return nil, messages.reply(family, frame.payload, self:memory(family))
end

-- Two requests that one reply suits have now had two replies, so the first was the earlier request's.
function Pairing:shift_replies(request, reply, frame)
    for place, earlier in ipairs(self.given_up) do
        if answers(earlier, reply, frame) then
            local first = request.event.reply
            earlier.event.reply, first.request, request.is_answered = first, earlier.event, false
            table.remove(self.given_up, place)
            return
        end
    end
end

function Pairing:add_reply(family, event, frame)
    local request, reply = self:find_request(family, frame)
    if request and request.is_answered and self.pipelines and frame.number == nil and framer.is_intact(frame) then
        self:shift_replies(request, reply, frame)
    end
    event.message, event.request = reply, request and request.event
    if request and not request.is_answered then
        request.event.reply, request.is_answered = event, framer.is_intact(frame)
        if self.pipelines then
            local overlap = OVERLAP_REPLY_TIMES * (event.time - request.event.time)
            self.overlap = math.min(math.max(overlap, SHORTEST_OVERLAP), LONGEST_OVERLAP)
        end
    end
    if framer.is_intact(frame) then
        local asked = request and framer.is_intact(request.frame) and request.event.message
        family.learn(self:memory(family), asked and asked.head.code == reply.head.code and asked or nil, reply)
    end
end

-- On a line that mixes both directions the bytes decide, and then whether a reply is due.
function Pairing:is_request(family, frame)
    local as_request, as_reply = messages.resemblance(family, frame, true), messages.resemblance(family, frame, false)
    local last = self.waiting[#self.waiting]
    if last and not last.is_answered and as_reply >= messages.FITS and last.frame.wire ~= frame.wire then
        local reply = messages.reply(family, frame.payload, {}, last.event.message)
        as_reply = as_reply + (answers(last, reply, frame) and messages.FITS + 1 or 0)
    end
    return as_request >= as_reply
end

function Pairing:add(family, event, frame, from_host)
    event.request, event.reply = nil, nil
    if from_host or (from_host == nil and self:is_request(family, frame)) then
        self:add_request(family, event, frame)
    else
        self:add_reply(family, event, frame)
    end
end

return Pairing
