-- Fiscal tags as TLV: a 16-bit tag, a 16-bit length and a value.

local bytes = require("bytes")
local declarations = require("declarations")
local kinds = require("kinds")
local text = require("text")

local fiscal, words = declarations.fiscal, declarations.words

local tags = { MOST_SHOWN = 4 }

local HEADER_SIZE = 4

-- One of the fields that all tags share.
function tags.named(key)
    local field = fiscal.fields[key]
    return { key = key, label = declarations.fields[field].label, field = field }
end

function tags.number_span(key, number, start, stop)
    return kinds.place(kinds.plain(bytes.spell(number)), tags.named(key), start, stop)
end

function tags.title(number)
    local tag = fiscal.tags[number]
    return tag and tag.label or text.fill(words.unknown_tag, { number = number })
end

local function summary(spans)
    local shown = {}
    for index = 1, math.min(#spans, tags.MOST_SHOWN) do
        local span = spans[index]
        shown[index] = text.join(": ", { span.label, span.nested and "[" .. span.nested .. "]" or span.text })
    end
    if #spans > tags.MOST_SHOWN then
        shown[#shown + 1] = text.fill(words.more_tags, { count = #spans - tags.MOST_SHOWN })
    end
    return #shown > 0 and table.concat(shown, "; ") or words.no_tags
end

local read_run

local function read_value(tag, raw, length, start, levels)
    if tag.type == "stlv" then
        local nested = levels > 1 and read_run(raw, start, levels - 1)
        if not nested or (tag.doubtful and #raw == length and #nested > 0 and nested[#nested].truncated) then
            return nil
        end
        return { value = raw, datum = raw, text = "", nested = summary(nested), children = nested }
    end
    if tag.type ~= "string" and (#raw < length or (tag.length or length) ~= length) then
        return nil
    end
    return kinds.read(tag.kind, raw, start)
end

local function unread(raw, shown)
    return { value = raw, datum = raw, text = shown }
end

local function cut_short(span, shown)
    span.truncated, span.text = true, text.fill(words.cut_tag, { raw = shown })
    return span
end

local function read_tag(number, length, raw, start, levels)
    local tag, value_start = fiscal.tags[number], start + HEADER_SIZE
    local reading = tag and read_value(tag, raw, length, value_start, levels)
    local named = reading and tag or { label = tags.title(number), field = fiscal.fields.unread }
    local span = reading or unread(raw, tag and text.show_invalid(raw) or text.show_bytes(raw))
    kinds.place(span, named, start, value_start + #raw)
    span.datum_start, span.children = value_start, span.children or {}
    table.insert(span.children, 1, tags.number_span("tag", number, start, start + 2))
    table.insert(span.children, 2, tags.number_span("length", length, start + 2, value_start))
    if #raw < length then
        cut_short(span, reading and (reading.nested or reading.text) or text.show_bytes(raw))
    end
    return span
end

function read_run(raw, start, levels)
    local spans, pos = {}, 0
    while pos + HEADER_SIZE <= #raw do
        local number, length = bytes.uint_at(raw, pos, 2), bytes.uint_at(raw, pos + 2, 2)
        local value = bytes.slice(raw, pos + HEADER_SIZE, pos + HEADER_SIZE + length)
        spans[#spans + 1] = read_tag(number, length, value, start + pos, levels)
        pos = pos + HEADER_SIZE + length
    end
    if pos < #raw then
        local stump = bytes.slice(raw, pos)
        local label = #stump >= 2 and tags.title(bytes.uint_at(stump, 0, 2)) or tags.named("tag").label
        local named = { label = label, field = fiscal.fields.unread }
        local span = kinds.place(unread(stump), named, start + pos, start + #raw)
        spans[#spans + 1] = cut_short(span, text.show_bytes(stump))
    end
    return spans
end

function tags.read(raw, start)
    local spans = read_run(raw, start, fiscal.most_levels)
    return { value = raw, datum = raw, text = summary(spans), children = spans }
end

return tags
