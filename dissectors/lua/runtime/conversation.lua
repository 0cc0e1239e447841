-- One link's way from tokens to events: detect, read and pair.
--
-- A link has `is_ours` (tillscope wrote it), `is_udp`, `is_mixed`, `is_bare`, `is_untimed`, `names_sides`, and the
-- family whose `usual` port it uses. An event is a token with its side and time; a frame's also has its message.

local bytes = require("bytes")
local families = require("families")
local framer = require("framer")
local framings = require("framings")
local messages = require("messages")
local Pairing = require("pairing")
local Votes = require("detection")

local Conversation = {}
Conversation.__index = Conversation

-- How much evidence makes another program's capture POS traffic.
local ENOUGH_PROOF = 2
-- A look-alike of a family is expected to give itself away within this many events.
local OPENING_EVENTS = 72

-- What can begin something on a link of one sort, before its family is known.
local function repertoire(is_allowed)
    local found, seen = { framings = {}, starts = {}, controls = {} }, {}
    for _, family in ipairs(families) do
        for _, framing in ipairs(family.framings) do
            if is_allowed(framing) and not seen[framing] then
                seen[framing], found.framings[#found.framings + 1] = true, framing
                for byte = 0, 255 do
                    found.starts[byte] = found.starts[byte] or framing.starts[byte]
                    found.controls[byte] = not found.starts[byte] and (found.controls[byte] or framing.controls[byte])
                end
            end
        end
    end
    return found
end

local BARE = repertoire(function(framing)
    return framing == framings.bare
end)
local DATAGRAMS = repertoire(function(framing)
    return framing ~= framings.bare
end)
local STREAMS = repertoire(function(framing)
    return not framing.datagram_only
end)

function Conversation.may_open(data)
    return DATAGRAMS.starts[data:byte(1)] or DATAGRAMS.controls[data:byte(1)]
end

function Conversation.new(link)
    local sort = link.is_bare and BARE or link.is_udp and DATAGRAMS or STREAMS
    return setmetatable({
        link = link,
        framings = sort.framings,
        starts = sort.starts,
        controls = sort.controls,
        is_ours = link.is_ours,
        proof = 0,
        swapped = false,
        votes = Votes.new(link),
        -- The frames that were read while the verdict could still change.
        unsettled = {},
        -- The first events, for as long as the device may prove to be a look-alike.
        opening = {},
        pairing = Pairing.new(link.is_udp),
    }, Conversation)
end

function Conversation:is_host(side)
    return Votes.is_host(side, self.swapped)
end

-- The best resemblance that a frame has to anything.
function Conversation.judge(_, frame)
    if not frame.resemblance then
        frame.resemblance = messages.NONE
        for _, family in ipairs(families) do
            if family.speaks[frame.framing] then
                frame.resemblance = math.max(frame.resemblance, Votes.resemblance(family, frame))
            end
        end
    end
    return frame.resemblance
end

-- Gives a control, its size, and the family that has claimed it if one has.
function Conversation:control_at(side, data, pos)
    if self.link.is_bare then
        return nil
    end
    local from_host
    if self.family or self.link.names_sides then
        from_host = self:is_host(side)
    end
    for _, family in ipairs(self.family and { self.family } or self.is_ours and families or {}) do
        local control, size = family.claim(self.pairing:memory(family), data, pos, from_host)
        if control then
            return control, size or control.size, family
        end
    end
    local control = (self.framing or self).controls[bytes.at(data, pos)]
    if control and (self.votes or from_host == nil or control.from_host ~= not from_host) then
        return control, control.size
    end
end

function Conversation:weigh_proof(frame)
    local resemblance = self:judge(frame)
    local is_checked = frame.checksum == "ok" and resemblance >= messages.KNOWN_CODE
    if resemblance >= messages.DISTINCTIVE or (is_checked and frame.framing.strong) then
        self.proof = ENOUGH_PROOF
    elseif self.link.usual and (is_checked or resemblance >= messages.FITS) then
        self.proof = ENOUGH_PROOF
    elseif resemblance >= messages.FITS then
        self.proof = self.proof + 1
    end
end

-- Called after each packet, since a frame proves nothing if noise follows it.
function Conversation:review()
    self.is_ours = self.is_ours or self.proof >= ENOUGH_PROOF
end

function Conversation:note_noise()
    self.proof, self.has_noise = 0, true
end

function Conversation:pair(event, frame)
    self.pairing:add(self.family, event, frame, self:is_host(event.side))
end

-- When the verdict changes, the frames so far are read again, which a later pass then shows.
function Conversation:vote(event, frame)
    self.votes:add(frame, event.side)
    local family, swapped, is_settled = self.votes:verdict()
    if self.family and (family ~= self.family or swapped ~= self.swapped) then
        self.family, self.swapped, self.pairing = family, swapped, Pairing.new(self.link.is_udp)
        for _, earlier in ipairs(self.unsettled) do
            if family.speaks[earlier.frame.framing] then
                self:pair(earlier.event, earlier.frame)
            end
        end
    end
    self.family, self.swapped = family, swapped
    table.insert(self.unsettled, { event = event, frame = frame })
    if is_settled then
        self.votes, self.unsettled = nil, {}
    end
end

-- Drivers try several protocols on one line, and a register may be swapped for a scale.
function Conversation:doubts(event, frame)
    if not self.family.speaks[frame.framing] then
        return true
    end
    local may_be_request = not self.votes and framer.is_intact(frame) and self:is_host(event.side)
    return may_be_request and self.family.disowns(frame.payload) and self:judge(frame) >= messages.DISTINCTIVE
end

function Conversation:add_frame(event, frame)
    if not self.is_ours then
        self:weigh_proof(frame)
    end
    if self.family and self:doubts(event, frame) then
        self.votes, self.unsettled = Votes.new(self.link), {}
    end
    if self.votes then
        self:vote(event, frame)
    end
    self.framing = framer.is_intact(frame) and frame.framing or self.framing
    self:pair(event, frame)
end

-- A look-alike's bytes are all shown unread; those before this frame, on a later pass.
function Conversation:watch_opening(event, frame)
    table.insert(self.opening, event)
    local family = self.family
    if frame and family and family.is_look_alike and frame.checksum == "ok" and family.is_look_alike(frame.payload) then
        for _, earlier in ipairs(self.opening) do
            earlier.framing, earlier.message, earlier.control, earlier.family = nil, nil, nil, nil
        end
        self.is_unknown, self.family, self.opening = true, nil, nil
    elseif #self.opening >= OPENING_EVENTS or (frame and self:judge(frame) >= messages.CONCLUSIVE) then
        self.opening = nil
    end
end

function Conversation:add(event)
    local frame = event.frame
    if frame then
        -- A capture's events are all kept, so they keep only what the frame can be read from again.
        event.frame, event.framing = nil, frame.framing
        self:add_frame(event, frame)
    elseif event.family then
        event.family.claimed(self.pairing:memory(event.family), event.control, event.wire)
    elseif not event.control then
        self:note_noise()
    elseif self.votes and event.control.kind == "enq" then
        self.votes:add_enq(event.side)
    end
    event.family = event.family or self.family
    if self.opening then
        self:watch_opening(event, frame)
    end
end

return Conversation
