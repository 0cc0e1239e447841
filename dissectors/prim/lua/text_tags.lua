-- Fiscal tags as PRIM sends them: <1021>value, or <105901>name|price|quantity|codes for item 1.
-- A host also sends an item as <1030>, and names the taxation system by its ordinal, not by its bit.

local bytes = require("bytes")
local declarations = require("declarations")
local kinds = require("kinds")
local numbers = require("numbers")
local tags = require("tags")
local text = require("text")

local fiscal, words = declarations.fiscal, declarations.words

local text_tags = {}

local ITEM, NAME, PRICE, QUANTITY, PAYMENT_METHOD, ITEM_KIND = 1059, 1030, 1079, 1023, 1214, 1212
local TAX_SYSTEM = 1055
local ITEM_CODES = { "department", "tax_group", PAYMENT_METHOD, ITEM_KIND }
local PLACES = { money = 2, fvln = 3 }

local function read_moment(raw)
    local day, month, year, hour, minute = raw:match("^(%d%d?)%.(%d%d?)%.(%d%d) +(%d%d?):(%d%d?)$")
    if not day then
        return nil
    end
    local century = tonumber(year) < 69 and 2000 or 1900
    local date = text.date(century + tonumber(year), tonumber(month), tonumber(day))
    local time = text.time(tonumber(hour), tonumber(minute), 0)
    return date and time and kinds.plain(date .. " " .. time)
end

-- Two digits for each byte may as well be hex, as everywhere else in the protocol.
local function is_surely_decimal(raw, size)
    return #raw <= 15 and raw:find("^[0-9]+$") and (#raw ~= 2 * (size or 0) or (size == 1 and raw:find("^0")))
end

local function read_value(tag, raw)
    if tag.type == "string" then
        return kinds.read(tag.kind, raw, 0)
    elseif PLACES[tag.type] then
        return not raw:find("-", 1, true) and kinds.plain(text.normal_decimal(raw, PLACES[tag.type]))
    elseif tag.type == "unixtime" then
        return read_moment(raw)
    end
    return tag.kind.coding and is_surely_decimal(raw, tag.length) and numbers.interpret(tag.kind, text.decimal(raw, 0))
end

local function tag_span(number, raw, start, alphabet)
    local tag = fiscal.tags[number]
    local reading = tag and read_value(tag, raw)
    local named = reading and tag or { label = tags.title(number), field = fiscal.fields.text }
    return kinds.place(reading or kinds.plain(text.decode(raw, alphabet)), named, start, start + #raw)
end

local function item_span(raw, start, alphabet)
    local name, price, quantity, codes = raw:match("^([^|]*)|([^|]*)|([^|]*)|(%x+)|?$")
    if not name or (#codes ~= 4 and #codes ~= 8) then
        return nil
    end
    local spans, pos = {}, start
    for index, part in ipairs({ { NAME, name }, { PRICE, price }, { QUANTITY, quantity } }) do
        spans[index] = tag_span(part[1], part[2], pos, alphabet)
        pos = pos + #part[2] + 1
    end
    for pair in codes:gmatch("..") do
        local meaning = ITEM_CODES[#spans - 2]
        local number, tag = tonumber(pair, 16), fiscal.tags[meaning]
        spans[#spans + 1] = tag and kinds.place(numbers.interpret(tag.kind, tostring(number)), tag, pos, pos + 2)
            or tags.number_span(meaning, number, pos, pos + 2)
        pos = pos + 2
    end
    local shown = spans[3].text .. " × " .. spans[2].text .. " " .. spans[1].text
    local reading = { value = raw, datum = raw, text = shown, children = spans }
    return kinds.place(reading, fiscal.tags[ITEM], start, start + #raw)
end

local function tax_system_span(raw, start)
    local ordinal, tag = raw:match("^0([1-6])$"), fiscal.tags[TAX_SYSTEM]
    local mask = ordinal and bytes.spell(2 ^ (tonumber(ordinal) - 1))
    return mask and kinds.place(numbers.interpret(tag.kind, mask), tag, start, start + #raw)
end

local function field_span(raw, start, alphabet, from_host)
    local digits = raw:match("^<([0-9]+)>")
    if not digits or (#digits > 4 and #digits ~= 6) then
        return kinds.place(kinds.plain(text.decode(raw, alphabet)), tags.named("text"), start, start + #raw)
    end
    local number, value, value_start = tonumber(digits:sub(1, 4)), raw:sub(#digits + 3), start + #digits + 2
    local span = (number == ITEM or (number == NAME and from_host)) and item_span(value, value_start, alphabet)
        or number == TAX_SYSTEM and from_host and tax_system_span(value, value_start)
        or tag_span(number, value, value_start, alphabet)
    if #digits == 6 then
        span.label = text.fill(words.of_item, { title = span.label, number = tonumber(digits:sub(5)) })
    end
    span.start, span.datum_start, span.children = start, value_start, span.children or {}
    table.insert(span.children, 1, tags.number_span("tag", number, start, value_start))
    return span
end

function text_tags.read(raw, start, alphabet, from_host)
    local spans, shown = {}, {}
    for place, field in raw:gmatch("()([^\28]+)") do
        local span = field_span(field, start + place - 1, alphabet, from_host)
        spans[#spans + 1] = span
        if #spans <= tags.MOST_SHOWN + 1 then
            shown[#spans] = #spans > tags.MOST_SHOWN and "…" or text.join(": ", { span.label, span.text })
        end
    end
    return { value = raw, datum = raw, text = table.concat(shown, "; "), children = spans }
end

return text_tags
