-- The Shtrih-Print scale: what it has told of its protocol version and keypad decides how later records are read.

local bytes = require("bytes")
local messages = require("messages")

local PASSWORD_END = 5
local OTHER_LINE_END = { ["\r"] = "\n", ["\n"] = "\r" }
local SCAN_DIGITS = 13
local LABELLING_SCALE, WEIGHING_STATE, MODULE_STATE_SIZE = 1, 0x3A, 11

local function has_digit_password(payload)
    return payload:find("^.%d%d%d%d")
end

return function(family, facts)
    local heads, plu_format, keypad = facts.heads, facts.plu_format, facts.keypad

    function family.request_head(payload)
        return payload == "" and messages.NO_HEAD or messages.head(heads.request, 1, payload:byte(1))
    end

    function family.reply_head(payload)
        return #payload < 2 and family.request_head(payload) or messages.head(heads.reply, 2, payload:byte(1, 2))
    end

    function family.disowns(payload)
        return #payload >= PASSWORD_END and not has_digit_password(payload)
    end

    -- The replies that give away a weighing module, or another scale that prints no labels.
    function family.is_look_alike(payload)
        local code, result, device_type, subtype = payload:byte(1, 4)
        if code == facts.device_type and result == 0 and #payload >= 8 then
            return device_type == facts.scale_type and subtype ~= LABELLING_SCALE
        end
        return code == WEIGHING_STATE and result == 0 and #payload == MODULE_STATE_SIZE
    end

    local function as_request(usual, request, reading)
        if has_digit_password(request.payload) then
            return usual == messages.FITS and messages.DISTINCTIVE or usual + 1
        elseif usual ~= messages.FITS then
            return messages.NONE
        end
        return reading.values.password and messages.KNOWN_CODE or usual
    end

    local function as_reply(usual, reply, reading)
        if usual ~= messages.FITS then
            -- Stray bytes after an error code are rather the rest of a register's password.
            return reply.head.error == 0 and usual or messages.NONE
        elseif reply.head.code == facts.device_type and reply.head.error == 0 then
            return reading.values.device_type == facts.scale_type and messages.CONCLUSIVE or messages.CONTRADICTS
        end
        return usual
    end

    function family.resemblance(usual, message, reading)
        return (message.is_reply and as_reply or as_request)(usual, message, reading)
    end

    function family.request_context(memory)
        return { [plu_format.key] = memory.plu_format, [keypad.key] = memory.keypad }
    end

    family.reply_context = family.request_context

    local lessons = {}

    lessons[facts.get_status] = function(memory, status)
        local is_4_5 = status.firmware_major == "4" and status.firmware_minor == "5"
        memory.keypad = status.variant == facts.variant_s and (is_4_5 and keypad.s_4_5 or keypad.s) or nil
    end

    lessons[facts.device_type] = function(memory, device)
        if device.device_type == facts.scale_type then
            local has_1_6 = device.protocol_version * 256 + device.protocol_subversion >= 0x0106
            memory.knows_layout = true
            memory.plu_format = has_1_6 and (memory.plu_format or plu_format.newer) or nil
        end
    end

    -- A scale that takes 8Ch or 8Dh has the newer record, whether or not FCh was captured.
    lessons[facts.get_group_code_use] = function(memory, setting)
        memory.knows_layout = true
        memory.plu_format = setting.group_code_use == facts.as_production_date and plu_format.dated or plu_format.newer
    end
    lessons[facts.set_group_code_use] = lessons[facts.get_group_code_use]

    -- Some record has a fourth byte after a price that is whole without it.
    local function needs_1_6(message)
        local payload, first, has_fourth = message.payload, facts.price_at[message.head.code], false
        for start = first or #payload, #payload - 4, facts.record_size do
            if bytes.uint(payload:sub(start + 1, start + 3)) > facts.highest_price then
                return false
            end
            has_fourth = has_fourth or payload:byte(start + 4) ~= 0
        end
        return has_fourth and messages.read(message).fits
    end

    local function learn_from_success(memory, message)
        if message and (facts.only_in_1_6[message.head.code] or needs_1_6(message)) then
            memory.knows_layout, memory.plu_format = true, plu_format.newer
            message.context = family.request_context(memory)
        end
    end

    function family.learn(memory, request, reply)
        if reply.head.error == 0 and not memory.knows_layout then
            learn_from_success(memory, reply.head.code == facts.read_extended and reply or request)
        end
        local lesson, teacher = lessons[reply.head.code], reply
        if reply.head.code == facts.set_group_code_use then
            teacher = request
        end
        local reading = lesson and teacher and reply.head.error == 0 and messages.read(teacher)
        if reading and reading.fits then
            lesson(memory, reading.values)
        end
    end

    -- A barcode scanner on the scale's port: 13 digits, then CR, LF, or both in either order.
    function family.claim(memory, data, start, from_host)
        local digits, after = data:match("^(%d*)(.?)", start + 1)
        if from_host == false then
            return nil
        elseif digits == "" then
            return after == memory.second_line_end and facts.scan_end or nil
        end
        local is_whole = #digits == SCAN_DIGITS and OTHER_LINE_END[after]
        return (is_whole or (#digits <= SCAN_DIGITS and after == "")) and facts.scan or nil
    end

    function family.claimed(memory, control, wire)
        memory.second_line_end = control == facts.scan and OTHER_LINE_END[wire:sub(-1)] or nil
    end
end
