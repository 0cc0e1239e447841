-- The Shtrih-M register: codes of one or two bytes, and table values whose types are remembered from 2Eh.

local bytes = require("bytes")
local messages = require("messages")
local text = require("text")

local SERVICE_PREFIX, EXTENDED_PREFIX, UNSUPPORTED = 0xFE, 0xFF, 0x37
local LARGEST_PASSWORD = 99999999
-- Where a request has the table's number, and where 1Eh and 1Fh have the field's.
local TABLE_AT, FIELD_AT = 5, 8
local PASSWORD_WORDS = { PIN = true, ["ПИН"] = true, PSK = true, KEY = true, ["КЛЮЧ"] = true }

local function merged(first, second)
    local result = {}
    for _, values in ipairs({ first or {}, second or {} }) do
        for key, value in pairs(values) do
            result[key] = value
        end
    end
    return result
end

local function names_password(name)
    name = text.upper(name)
    for word in name:gmatch("[0-9A-Z_\128-\255]+") do
        if PASSWORD_WORDS[word] then
            return true
        end
    end
    return name:find("ПАРОЛ", 1, true) or name:find("PASS", 1, true)
end

return function(family, facts)
    local heads, types = facts.heads, facts.value_types

    function family.request_head(payload)
        local first, second = payload:byte(1, 2)
        if not first then
            return messages.NO_HEAD
        elseif first < SERVICE_PREFIX or not second then
            return messages.head(heads.request, 1, first)
        end
        return messages.head(heads.long_request, 2, first * 256 + second)
    end

    function family.reply_head(payload, asked)
        local first, second, third = payload:byte(1, 3)
        if not second then
            return family.request_head(payload)
        elseif first < SERVICE_PREFIX then
            return messages.head(heads.reply, 2, first, second)
        elseif first == EXTENDED_PREFIX and third then
            return messages.head(heads.long_reply, 3, first * 256 + second, third)
        end
        -- A register with no fiscal storage echoes FFh alone, so the second byte is an error and not half of the code.
        local alike = asked and math.floor(asked / 256) == first and asked
        if first == SERVICE_PREFIX or second == UNSUPPORTED or (alike and second ~= 0 and second ~= alike % 256) then
            return messages.head(heads.reply, 2, alike or first, second)
        end
        return family.request_head(payload)
    end

    -- The scale's password is four ASCII digits. As a number that has nine digits, one more than a register's.
    function family.disowns(payload)
        return payload:find("^%d%d%d%d", family.request_head(payload).size + 1)
    end

    local function as_request(usual, request, reading)
        -- A successful reply has a zero in that place.
        local could_be_reply = bytes.at(request.payload, request.head.size) == 0
        local password = reading.values.password
        if family.disowns(request.payload) then
            return messages.CONTRADICTS
        elseif usual ~= messages.FITS then
            return could_be_reply and messages.NONE or usual
        elseif not password then
            return usual
        end
        return (could_be_reply or password > LARGEST_PASSWORD) and messages.KNOWN_CODE or messages.DISTINCTIVE
    end

    local function as_reply(usual, reply, reading)
        local head = reply.head
        if usual ~= messages.FITS then
            -- Bytes after an error code are rather the rest of a password.
            return head.error == 0 and usual or messages.NONE
        elseif head.code == facts.device_type and head.error == 0 then
            return reading.values.device_type == facts.register_type and messages.CONCLUSIVE or messages.CONTRADICTS
        end
        return head.layout == heads.long_reply and messages.DISTINCTIVE or usual
    end

    function family.resemblance(usual, message, reading, frame)
        if frame.payload == "" and frame.checksum == "ok" then
            -- A sync request has no packet number, and its reply has nothing else.
            return not message.is_reply == not frame.number and messages.DISTINCTIVE or messages.NONE
        end
        return (message.is_reply and as_reply or as_request)(usual, message, reading)
    end

    local function value_type(table_number, structure)
        local is_password, size = names_password(structure.field_name), structure.size
        if structure.field_type == facts.field_types.text then
            return is_password and types.text_password or types.text
        elseif structure.field_type == facts.field_types.number and size >= 1 and size <= facts.longest_number then
            -- A single byte with such a name is a switch, as in "ask for a password".
            local is_secret = table_number == facts.cashiers_table or (is_password and size > 1)
            return is_secret and types.numeric_password or types.number
        end
    end

    -- The memory has a table's context under its number, and a field's under "table.field".
    function family.learn(memory, request, reply)
        local code = reply.head.code
        local tells_structure = code == facts.table_structure or code == facts.field_structure
        if not tells_structure or not request or reply.head.error ~= 0 then
            return
        end
        local question, answer = messages.read(request), messages.read(reply)
        local asked, told = question.values, answer.values
        if question.missing or answer.missing then
            return
        elseif code == facts.table_structure then
            memory[asked.table] = { table_name = told.table_name }
        else
            memory[asked.table .. "." .. asked.field] =
                { field_name = told.field_name, value_type = value_type(asked.table, told), value_size = told.size }
        end
    end

    function family.request_context(memory, request)
        local code = request.head.code
        local table_number, field = bytes.at(request.payload, TABLE_AT), bytes.at(request.payload, FIELD_AT)
        if field and (code == facts.read_table or code == facts.write_table) then
            return merged(memory[table_number], memory[table_number .. "." .. field])
        end
        return code == facts.field_structure and memory[table_number]
    end

    function family.reply_context(_, _, request)
        return request and merged(request.context, messages.read(request).values)
    end
end
