-- Iskra PRIM: heads in text, and the state that decides what bytes outside frames are.

local bytes = require("bytes")
local framings = require("framings")
local messages = require("messages")

local STX, DLE, ESC = 0x02, 0x10, 0x1B
local REQUEST_HEAD_SIZE, CODE_END, ERROR_AT = 8, 4, 12
local COMMAND_MODE_BIT = 6

local function field_of(size)
    return ("[^\28]"):rep(size) .. "\28"
end

local REQUEST = "^" .. field_of(REQUEST_HEAD_SIZE - 1)
local STATUS = "^" .. field_of(2) .. field_of(4) .. field_of(4) .. "()"
local PRINTER = "^" .. field_of(10) .. "()"

local function hex_pair(payload, offset)
    local pair = payload:match("^%x%x", offset + 1)
    return pair and tonumber(pair, 16)
end

local function has_status_marker(byte)
    return byte % 4 == 2 and bytes.bit(byte, 4) == 1 and byte < 0x80
end

-- Whether a model has a fiscal storage, by the way its name is written: "ПРИМ-08ТК" has none, "ПРИМ 08-Ф" has.
local function has_storage(model)
    local older = model:match("^ПРИМ%-%d%d(.*)") or ""
    if older:find("^К") or older:find("^ТК") or older:find("^ТГ") then
        return 0
    end
    return model:find("^ПРИМ.%d%d%-Ф") and 1
end

return function(family, facts)
    local heads, progress = facts.heads, facts.statuses[string.char(DLE) .. "0"]

    function family.request_head(payload)
        return payload:find(REQUEST) and messages.head(heads.request, REQUEST_HEAD_SIZE, hex_pair(payload, 5))
            or messages.NO_HEAD
    end

    function family.reply_head(payload)
        if not framings.prim.is_reply(payload) then
            return messages.NO_HEAD
        end
        local code, after_status = hex_pair(payload, 1), payload:match(STATUS, CODE_END + 1)
        if not after_status then
            return messages.head(heads.no_status, CODE_END, code)
        end
        local after_printer = payload:match(PRINTER, after_status)
        local nodes = after_printer and heads.reply or heads.no_printer
        return messages.head(nodes, (after_printer or after_status) - 1, code, hex_pair(payload, ERROR_AT))
    end

    function family.resemblance(usual, message)
        if (message.is_reply and family.request_head or family.reply_head)(message.payload).size > 0 then
            return messages.CONTRADICTS
        end
        return message.command and messages.DISTINCTIVE or message.head.code and messages.FITS or usual
    end

    -- The fields of a refusal, a short answer or the reply to ESC ESC are not the command's.
    function family.unnamed_layout(memory, reply, request)
        local head = reply.head
        local is_odd = head.error ~= 0 or head.layout ~= heads.reply or (memory.leaving_printer_mode and not request)
        return head.size > 0 and is_odd and facts.unnamed_fields
    end

    local request_values, own_fault = family.reply_context, family.fault

    function family.reply_context(memory, reply, request)
        local context = request_values(memory, reply, request) or {}
        context.has_storage = memory.has_storage
        return context
    end

    -- Code 00h too may tell of a fault, by its detail.
    function family.fault(reply, reading)
        local detail, code = reading.values.detail, reply.head.error
        if code == 0 then
            return detail == facts.printing_failed_detail and facts.printing_failed
        end
        local details = facts.details[code]
        return details and details[detail] or own_fault(reply)
    end

    -- Only a request's first reply starts a mode: the reply to ESC ESC or to a bitmap may look just the same.
    local function learn_mode(memory, request, done)
        memory.printer_mode = done == facts.enter_printer_mode and memory.printer_mode
        memory.bitmap_due = done == facts.load_graphic_header and memory.bitmap_due
        if not request or not done or request == memory.last_answered then
            return
        end
        memory.last_answered, memory.printer_mode = request, done == facts.enter_printer_mode
        local size = done == facts.load_graphic_header and messages.read(request).values or {}
        local is_known = type(size.width) == "number" and type(size.height) == "number"
        memory.bitmap_due = is_known and size.width * size.height > 0 and size.width * 8 * size.height
    end

    function family.learn(memory, request, reply)
        memory.leaving_printer_mode = false
        -- A host polls the progress while it waits, so that answer may come after the reply.
        memory.status_due = memory.status_due == progress and progress or nil
        if reply.head.code == facts.device_info then
            memory.has_storage = has_storage(messages.read(reply).values.model or "") or memory.has_storage
        end
        learn_mode(memory, request, (reply.head.error or 0) == 0 and reply.head.code)
    end

    local function claim_pair(data, start)
        local pair = bytes.slice(data, start, start + 2)
        if facts.statuses[pair] or pair == string.char(DLE) then
            return facts.status_request
        end
        return pair:find("^\27\27?$") and facts.leave_printer_mode or nil
    end

    local function claim_raw(memory, data, start, from_host)
        -- A sound frame stays a frame: the device may have been restarted, or the host may have given up.
        local size = bytes.at(data, start) == STX and framings.prim.measure(data, start) or framings.NOT_A_FRAME
        local is_sound = size > 0 and framings.prim.read(bytes.slice(data, start, start + size)).checksum == "ok"
        if is_sound or size == framings.NEED_MORE then
            return nil
        elseif memory.bitmap_due then
            return facts.bitmap, memory.bitmap_due
        elseif claim_pair(data, start) then
            return claim_pair(data, start)
        elseif from_host == nil and memory.status_due then
            -- Among mixed directions any coming byte may be the status that is due.
            return facts.printer_data
        end
        local next_special = data:find(string.format("[%c%c%c]", STX, DLE, ESC), start + 2)
        return facts.printer_data, (next_special or #data + 1) - 1 - start
    end

    function family.claim(memory, data, start, from_host)
        local first, due = bytes.at(data, start), memory.status_due
        if due and from_host ~= true then
            -- Drivers check the marker bits of the progress only, so a printer's byte may lack them.
            local is_trusted = from_host == false and due ~= progress
            if has_status_marker(first) or (is_trusted and first ~= STX) then
                return due
            end
        end
        if from_host == false then
            return nil
        elseif memory.bitmap_due or memory.printer_mode then
            return claim_raw(memory, data, start, from_host)
        end
        return claim_pair(data, start)
    end

    function family.claimed(memory, control, wire)
        if control == facts.status_request then
            memory.status_due = facts.statuses[wire]
        elseif control == memory.status_due then
            memory.status_due = nil
            if control == progress then
                memory.printer_mode = bytes.bit(wire:byte(), COMMAND_MODE_BIT) == 0
            end
        elseif control == facts.leave_printer_mode then
            memory.printer_mode, memory.leaving_printer_mode = false, true
        elseif control == facts.bitmap then
            memory.bitmap_due = nil
        end
    end
end
