-- Shows a packet's events in the tree and the columns. It changes nothing, so packets may be shown in any order.

local bytes = require("bytes")
local declarations = require("declarations")
local layout = require("layout")
local messages = require("messages")
local protocols = require("protocols")
local text = require("text")

local add, words = protocols.add, declarations.words

local display = {}

local MICROSECONDS = 1000000
-- Wireshark would cut a longer line of the tree anywhere, even inside a letter.
local LONGEST_LINE = 230

local function labelled(place, shown)
    return declarations.fields[place].label .. ": " .. shown
end

local function new_range(raw, name)
    return ByteArray.new(raw, true):tvb(name):range()
end

-- Makes a function that cuts a range by a span's offsets, which begin `shift` bytes into it.
local function cutter(range, shift)
    return function(start, stop)
        start, stop = math.min(start + shift, range:len()), math.min(stop + shift, range:len())
        return start < stop and range:range(start, stop - start) or range:range(0, 0)
    end
end

local function add_spans(tree, spans, cut, parent)
    for _, span in ipairs(spans) do
        local start, stop = span.start or parent.start, span.stop or parent.stop
        local item
        if not span.field or not span.datum then
            item = tree:add(cut(start, stop), "")
        elseif declarations.fields[span.field].type == "bytes" then
            start = span.datum_start or start
            item = add(tree, span.field, cut(start, start + #span.datum))
        else
            item = add(tree, span.field, cut(start, stop), span.datum)
        end
        item:set_text(text.clip(text.join(": ", { span.label, span.text }), LONGEST_LINE))
        if span.generated then
            item:set_generated()
        end
        add_spans(item, span.children or {}, cut, span)
    end
end

-- A head's command and error are what the family makes of them, which is not always what their bytes say.
local function name_head(message, spans)
    local family, head = message.family, message.head
    for _, span in ipairs(spans) do
        if span.field == family.fields.command and head.code then
            span.datum, span.text = head.code, messages.title(message)
        elseif span.field == family.fields.error and head.error then
            local meaning = head.error == 0 and words.no_error or messages.error(family, head.error).text
            span.datum, span.text = head.error, family.spell_number(head.error) .. " " .. meaning
        end
    end
end

local function add_envelope(tree, family, frame, range, is_before_payload)
    local cut = cutter(range, 0)
    for _, part in ipairs(frame.envelope) do
        if part.stop <= #frame.wire and (part.start < frame.payload_start) == is_before_payload then
            add(tree, family.fields["frame." .. part.key], cut(part.start, part.stop), part.number)
        end
    end
end

local function add_checksum(tree, family, frame, range)
    local is_good, place = frame.checksum == "ok", family.fields.checksum
    local values = { found = bytes.spaced_hex(frame.found), expected = bytes.spaced_hex(frame.expected) }
    local verdict = labelled(place, text.fill(is_good and words.correct or words.wrong, values))
    range = cutter(range, 0)(frame.checksum_start, #frame.wire)
    local item = add(tree, place, range):set_text(verdict)
    add(item, family.fields["checksum.status"], range, is_good and 1 or 0):set_generated()
    if not is_good then
        item:add_proto_expert_info(family.experts.bad_checksum, verdict)
    end
end

local function add_links(tree, conversation, event, range)
    local fields = event.message.family.fields
    range = range:range(0, 0)
    add(tree, fields.is_reply, range, event.message.is_reply and 1 or 0):set_generated()
    if event.reply then
        add(tree, fields.response_in, range, event.reply.number):set_generated()
    elseif event.request then
        add(tree, fields.request_in, range, event.request.number):set_generated()
        -- A double holds a time of day no finer than this.
        local elapsed = math.floor((event.time - event.request.time) * MICROSECONDS + 0.5)
        if elapsed >= 0 and not conversation.link.is_untimed then
            local time = NSTime.new(math.floor(elapsed / MICROSECONDS), elapsed % MICROSECONDS * 1000)
            add(tree, fields.response_time, range, time):set_generated()
        end
    end
end

-- Advice takes a line for each sentence, since a whole one may not fit in a line.
local function add_fault(tree, family, fault)
    local item = fault.routine and family.experts.routine_error or family.experts.device_error
    tree:add_proto_expert_info(item, text.clip(messages.describe_fault(fault), LONGEST_LINE))
    for sentence in (fault.advice or ""):gsub("%. ", ".\n"):gmatch("[^\n]+") do
        tree:add(text.clip(sentence, LONGEST_LINE)):set_generated()
    end
end

-- What a damaged frame seems to say is not held against the device.
local function add_experts(tree, family, frame, reading, fault)
    if frame.truncated then
        tree:add_proto_expert_info(family.experts.cut_short)
    elseif frame.checksum == "bad" then
        return
    elseif fault then
        add_fault(tree, family, fault)
    elseif reading.missing then
        tree:add_proto_expert_info(family.experts.short_data, text.fill(words.missing, { label = reading.missing }))
    end
end

local function show_frame(tree, conversation, event, range)
    local message, frame = event.message, event.framing.read(event.wire)
    local family, payload, reading = message.family, frame.payload, messages.read(message)
    local is_escaped = bytes.slice(frame.wire, frame.payload_start, frame.payload_start + #payload) ~= payload
    local cut = is_escaped and cutter(new_range(payload, words.unescaped), 0) or cutter(range, frame.payload_start)
    local fault = message.is_reply and family.fault(message, reading)

    add_envelope(tree, family, frame, range, true)
    name_head(message, reading.spans)
    add_spans(tree, reading.spans, cut)
    if reading.stop < #payload then
        add(tree, family.fields.undecoded, cut(reading.stop, #payload))
    end
    add_envelope(tree, family, frame, range, false)
    if frame.checksum ~= "none" then
        add_checksum(tree, family, frame, range)
    end
    add_links(tree, conversation, event, range)
    add_experts(tree, family, frame, reading, fault)
    local damage = frame.truncated and words.cut_short or frame.checksum == "bad" and words.bad_checksum
    return text.join(" ", { messages.summary(message, reading, fault), damage })
end

local function show_control(tree, family, event, range)
    local control, details = event.control, {}
    local place = family.fields.control
    add(tree, place, range, control.kind):set_text(labelled(place, control.name))
    local spans = control.layout and layout.walk(control.layout, event.wire, 0).spans or {}
    add_spans(tree, spans, cutter(range, 0))
    for index, span in ipairs(spans) do
        details[index] = not span.hidden and text.join(": ", { span.label, span.text })
    end
    return text.join(": ", { control.name, text.join("; ", details) })
end

local function show_noise(tree, family, event, range)
    add(tree, family.fields.noise, range)
    return labelled(family.fields.noise, text.show_bytes(event.wire))
end

local function family_of(conversation, event)
    return event.message and event.message.family or event.family or conversation.family or declarations.undetected
end

local function show_event(tree, conversation, event, range)
    local family = family_of(conversation, event)
    local item = tree:add(family.proto, range)
    local summary = event.message and show_frame(item, conversation, event, range)
        or (event.control and show_control or show_noise)(item, family, event, range)
    item:set_text(text.clip(family.title .. ", " .. summary, LONGEST_LINE))
    return summary
end

local function show_rest(tree, conversation, packet, range)
    local family = family_of(conversation, {})
    local item = tree:add(family.proto, range):append_text(", " .. words.part)
    if packet.reassembled then
        add(item, family.fields.reassembled_in, range, packet.reassembled):set_generated()
    end
    return words.part
end

function display.packet(tree, pinfo, packet, range)
    local conversation, summaries = packet.conversation, {}
    for index, event in ipairs(packet.events) do
        local own = event.offset and range:range(event.offset, #event.wire) or new_range(event.wire, words.reassembled)
        summaries[index] = show_event(tree, conversation, event, own)
    end
    if packet.taken < packet.size and not packet.is_desegmented then
        summaries[#summaries + 1] = show_rest(tree, conversation, packet, range:range(packet.taken))
    end
    if #summaries > 0 then
        pinfo.cols.protocol:set(family_of(conversation, packet.events[#packet.events] or {}).column)
        pinfo.cols.info:set(table.concat(summaries, "; "))
    end
end

-- A serial line has no addresses, so its Source and Destination are the roles.
function display.roles(pinfo, packet)
    local last = packet.events[#packet.events]
    local from_host = packet.conversation:is_host(packet.side)
    if last and last.message then
        from_host = not last.message.is_reply
    end
    if from_host ~= nil then
        pinfo.cols.src:set(from_host and words.host or words.device)
        pinfo.cols.dst:set(from_host and words.device or words.host)
    end
end

return display
