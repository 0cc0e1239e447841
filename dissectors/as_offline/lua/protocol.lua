-- The AS off-line protocol. What its document leaves open is read as the declarations assume; nothing is inferred.

local bytes = require("bytes")
local framings = require("framings")
local messages = require("messages")

local REQUEST_LETTER_AT, REQUEST_HEAD_SIZE, REPLY_HEAD_SIZE = 5, 7, 3
local CASE_BIT = 0x20
local LAST_LINE = { [1] = true, [("1"):byte()] = true }

return function(family, facts)
    function family.request_head(payload)
        local code = bytes.at(payload, REQUEST_LETTER_AT)
        return code and messages.head(facts.heads.request, REQUEST_HEAD_SIZE, code) or messages.NO_HEAD
    end

    -- A reply has its request's letter in the other case, except that R answers both r and R.
    function family.reply_head(payload, asked)
        local letter = payload:byte(1)
        if not letter then
            return messages.NO_HEAD
        end
        local code = bytes.is_letter(letter) and bytes.xor(letter, CASE_BIT) or letter
        if code == facts.start_report and asked ~= code then
            code = facts.next_report_line
        end
        return messages.head(facts.heads.reply, REPLY_HEAD_SIZE, code, payload:byte(REPLY_HEAD_SIZE))
    end

    function family.spell(code)
        return bytes.is_letter(code) and string.char(code) or family.spell_number(code)
    end

    function family.resemblance(usual, message, _, frame)
        if not framings.as.is_reply(frame.wire, 0) ~= not message.is_reply then
            return messages.CONTRADICTS
        end
        return usual == messages.FITS and frame.checksum == "ok" and messages.DISTINCTIVE or usual
    end

    function family.reply_context(memory, reply)
        return reply.head.code == facts.next_report_line and memory.report
    end

    function family.learn(memory, _, reply)
        local starts = reply.head.code == facts.start_report
        if starts or reply.head.code == facts.next_report_line then
            local values = messages.read(reply).values
            if LAST_LINE[values.last_line] then
                memory.report = nil
            elseif starts then
                memory.report = reply.head.error == 0 and { title = values.title } or nil
            end
        end
    end
end
