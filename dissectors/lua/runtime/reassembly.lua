-- Puts one side's packets together into events. A frame may be split over packets, and a packet may hold several.
--
-- A packet has its number, time and size. It is given the `events` that end in it, the count of its bytes that they
-- have `taken`, and the packet in which the rest was `reassembled`. An event has its `offset` if it lies in one packet.

local bytes = require("bytes")
local framer = require("framer")

local Stream = {}
Stream.__index = Stream

-- Seconds of silence after which a control means that the sender has given its frame up: if the other side has spoken
-- meanwhile, and if it has not. A silence of GIVE_UP means so whatever follows.
local TURN, PAUSE, GIVE_UP = 0.02, 0.25, 3

function Stream.new(conversation, side)
    return setmetatable({ conversation = conversation, side = side, buffer = "", pieces = {} }, Stream)
end

function Stream:is_empty()
    return self.buffer == ""
end

function Stream:clear()
    self.buffer, self.pieces = "", {}
end

-- Each piece is a packet, and where its first byte is in the buffer.
function Stream:deliver(event, start)
    local pieces, stop = self.pieces, start + #event.wire
    local last = 1
    while pieces[last].start + pieces[last].packet.size < stop do
        last = last + 1
    end
    local owner = pieces[last]
    for index = 1, last - 1 do
        if pieces[index].start + pieces[index].packet.size > start then
            pieces[index].packet.reassembled = owner.packet.number
        end
    end
    owner.packet.taken = stop - owner.start
    event.offset = start >= owner.start and start - owner.start or nil
    event.side, event.number, event.time = self.side, owner.packet.number, owner.packet.time
    table.insert(owner.packet.events, event)
    self.conversation:add(event)
end

function Stream:scan(final)
    local pos = 0
    while pos < #self.buffer do
        local token = framer.token(self.conversation, self.side, self.buffer, pos, final)
        if not token then
            break
        end
        self:deliver(token, pos)
        pos = pos + #token.wire
    end
    if pos > 0 then
        local kept = {}
        for _, piece in ipairs(self.pieces) do
            piece.start = piece.start - pos
            kept[#kept + 1] = piece.start + piece.packet.size > 0 and piece or nil
        end
        self.buffer, self.pieces = bytes.slice(self.buffer, pos), kept
    end
end

-- Whether these bytes begin something new, although they leave the buffered frame unfinished.
function Stream:has_moved_on(packet, data)
    local conversation = self.conversation
    local silence = packet.time - self.pieces[#self.pieces].packet.time
    local was_interrupted = conversation.last_side ~= self.side and (silence >= TURN or conversation.link.is_untimed)
    local is_control = #data == 1 and conversation:control_at(self.side, data, 0)
    if silence < GIVE_UP and not (is_control and (silence >= PAUSE or was_interrupted)) then
        return false
    end
    local token = framer.token(conversation, self.side, self.buffer .. data, 0, false)
    return not (token and token.frame and token.frame.checksum == "ok")
end

function Stream:feed(packet, data, final)
    if not self:is_empty() and self:has_moved_on(packet, data) then
        self:scan(true)
    end
    self.conversation.last_side = self.side
    table.insert(self.pieces, { packet = packet, start = #self.buffer })
    self.buffer = self.buffer .. data
    self:scan(final)
    self.conversation:review()
end

return Stream
