-- Pilot FW16 and FW21: a 12-bit code, whose top bits carry alerts in a reply.

local bytes = require("bytes")
local messages = require("messages")

local CODE_LIMIT = 0x1000
-- A request with one byte of data is as long as a refusal. That byte is zero, but for a drawer or a payment type.
local LARGEST_ARGUMENT = { [127] = 1, [131] = 7 }

local function likelier_a_request(payload)
    local third = bytes.at(payload, 2)
    if #payload == 3 then
        return third <= (LARGEST_ARGUMENT[bytes.uint_at(payload, 0, 2)] or 0)
    end
    return third ~= 0
end

return function(family, facts)
    function family.request_head(payload)
        return #payload < 2 and messages.NO_HEAD or messages.head(facts.heads.request, 2, bytes.uint_at(payload, 0, 2))
    end

    function family.reply_head(payload, asked)
        if #payload < 2 then
            return messages.NO_HEAD
        end
        -- The vendor's driver takes code 0 as the answer to whatever it asked.
        local code = bytes.uint_at(payload, 0, 2) % CODE_LIMIT
        return messages.head(facts.heads.reply, math.min(#payload, 3), code == 0 and asked or code, payload:byte(3))
    end

    function family.resemblance(usual, message)
        if not message.is_reply and (message.head.code or 0) >= CODE_LIMIT then
            return messages.CONTRADICTS
        elseif usual ~= messages.FITS then
            return usual
        end
        return likelier_a_request(message.payload) == not message.is_reply and messages.DISTINCTIVE or usual
    end

    local own_fault = family.fault

    -- The register reports success when it has passed a command on, whatever the storage made of it.
    function family.fault(reply, reading)
        local answer = reply.head.code == facts.pass_through and reading.values.storage_answer
        local refusal = answer and answer.code ~= 0 and messages.error(family, facts.storage_base + answer.code)
        return own_fault(reply) or refusal
    end
end
