-- A frame read as a request or a reply.
--
-- A head is how a payload begins: its command code, its error, its size and its layout. A message keeps its head and
-- its context, which is all that a later pass needs to read its fields again in any order.

local layout = require("layout")
local text = require("text")
local words = require("declarations").words

-- How much a frame looks like a family's request or reply. Detection adds these up.
local messages = { CONTRADICTS = -3, NONE = 0, KNOWN_CODE = 1, FITS = 2, DISTINCTIVE = 4, CONCLUSIVE = 10 }

local EMPTY = {}
messages.NO_HEAD = { size = 0, layout = EMPTY }

function messages.head(nodes, size, code, error)
    return { layout = nodes, size = size, code = code, error = error }
end

local function new_message(family, payload, head)
    return { family = family, payload = payload, head = head, command = family.commands[head.code], layout = EMPTY }
end

function messages.request(family, payload, memory)
    local message = new_message(family, payload, family.request_head(payload))
    if message.command then
        message.layout = message.command.request
        message.context = message.command.request_needs_context and family.request_context(memory, message) or nil
    end
    return message
end

function messages.reply(family, payload, memory, request)
    local message = new_message(family, payload, family.reply_head(payload, request and request.head.code))
    local head, command = message.head, message.command
    local answered = request and request.head.code == head.code and request or nil
    message.is_reply = true
    if command and ((head.error or 0) == 0 or (command.data_with_error and #payload > head.size)) then
        message.layout = command.reply
        message.context = command.reply_needs_context and family.reply_context(memory, message, answered) or nil
    end
    message.layout = family.unnamed_layout(memory, message, answered) or message.layout
    return message
end

-- The reading of the head and the body together; `fits` if the payload is exactly as long as its layout.
function messages.read(message)
    local head = message.head
    local whole = layout.walk(head.layout, message.payload:sub(1, head.size), 0)
    local body = layout.walk(message.layout, message.payload, head.size, message.context)
    for key, value in pairs(body.values) do
        whole.values[key] = value
    end
    for _, span in ipairs(body.spans) do
        whole.spans[#whole.spans + 1] = span
    end
    whole.stop, whole.missing = body.stop, (head.error or 0) == 0 and body.missing or nil
    whole.fits = not whole.missing and body.stop >= #message.payload
    return whole
end

function messages.title(message)
    local code = message.head.code
    if not code then
        return message.payload == "" and words.empty_packet or words.no_command
    end
    return message.command and message.command.title or message.family.spell(code) .. " " .. words.unknown_command
end

function messages.error(family, code)
    return family.errors[code] or { spelled = family.spell_number(code), text = words.unknown_error }
end

local function shown_at(path, spans)
    local found
    for _, key in ipairs(path) do
        found = nil
        for _, span in ipairs(spans or EMPTY) do
            found = found or (span.key == key and not span.hidden and span)
        end
        if not found or found.value == false then
            return ""
        end
        spans = found.children
    end
    return found.text
end

local function without_loose_ends(line)
    repeat
        local before = line
        line = line:gsub("^[ ,]+", ""):gsub("[ ,]+$", ""):gsub("^×", ""):gsub("×$", "")
    until line == before
    return line
end

-- The command's telling values; empty if the message has none of them.
local function telling_values(template, spans)
    local parts, asks, has_values = {}, false, false
    for index, part in ipairs(template) do
        local shown = part.path and shown_at(part.path, spans) or ""
        parts[index] = part.before .. shown
        asks, has_values = asks or part.path, has_values or shown ~= ""
    end
    return (has_values or not asks) and without_loose_ends(table.concat(parts)) or ""
end

function messages.describe_fault(fault)
    return text.fill(words.error, { code = fault.spelled, text = fault.text })
end

function messages.summary(message, reading, fault)
    local command, is_reply = message.command, message.is_reply
    local template = command and (is_reply and command.reply_summary or command.summary)
    local values = telling_values(template or EMPTY, reading.spans)
    local result = fault and messages.describe_fault(fault) or message.head.error and words.ok or ""
    local title = (is_reply and words.reply or words.request) .. " " .. messages.title(message)
    return text.join(": ", { title, text.join(", ", { result, values }) })
end

-- Judges a payload on its own, with nothing remembered.
function messages.resemblance(family, frame, is_request)
    local message = (is_request and messages.request or messages.reply)(family, frame.payload, {})
    local reading, error = messages.read(message), message.head.error
    local usual = reading.fits and messages.FITS or messages.KNOWN_CODE
    if not message.command or (not is_request and error ~= 0 and not family.errors[error]) then
        usual = messages.NONE
    end
    return family.resemblance(usual, message, reading, frame)
end

return messages
