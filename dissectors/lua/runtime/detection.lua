-- Works out a conversation's family, and which side is the host: every frame votes for each reading.

local families = require("families")
local messages = require("messages")

local Votes = {}
Votes.__index = Votes

local DECISIVE_LEAD, MOST_FRAMES, MOST_ENQS = 8, 64, 3
-- What it is worth that the capture names host and device, and that a port is a family's usual one.
local NAMED_SIDES, USUAL_PORT = 3, 0.5

function Votes.new(link)
    return setmetatable({ link = link, scores = {}, frames = 0, enqs = { 0, 0 } }, Votes)
end

-- Side 1 is the host unless the sides are swapped; side 0 has both directions, and gives nil.
function Votes.is_host(side, swapped)
    if side ~= 0 then
        return (side == 1) ~= swapped
    end
end

function Votes.resemblance(family, frame, from_host)
    if from_host == nil then
        return math.max(messages.resemblance(family, frame, true), messages.resemblance(family, frame, false))
    end
    return messages.resemblance(family, frame, from_host)
end

function Votes:add_enq(side)
    if side ~= 0 then
        self.enqs[side] = math.min(self.enqs[side] + 1, MOST_ENQS)
    end
end

function Votes:add(frame, side)
    self.frames = self.frames + 1
    for _, family in ipairs(families) do
        if family.speaks[frame.framing] then
            local scores = self.scores[family] or { 0, 0 }
            for host = 1, 2 do
                local resemblance = Votes.resemblance(family, frame, Votes.is_host(side, host == 2))
                scores[host] = scores[host] + (frame.checksum == "ok" and 3 or 1) + resemblance
            end
            self.scores[family] = scores
        end
    end
end

-- The likeliest family, whether the sides are swapped, and whether later frames need not vote.
function Votes:verdict()
    local link, best, best_host, top, second = self.link, nil, 1, -math.huge, 0
    for _, family in ipairs(families) do
        for host = 1, self.scores[family] and (link.is_mixed and 1 or 2) or 0 do
            local score = self.scores[family][host] + self.enqs[host]
                + (host == 1 and link.names_sides and NAMED_SIDES or 0)
                + (link.usual == family and USUAL_PORT or 0)
            second = math.max(second, math.min(score, top))
            if score > top then
                best, best_host, top = family, host, score
            end
        end
    end
    return best, best_host == 2, top - second >= DECISIVE_LEAD or self.frames >= MOST_FRAMES
end

return Votes
