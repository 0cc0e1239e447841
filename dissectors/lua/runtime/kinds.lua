-- What the bytes of one field mean. A reader gives nil where they are not a valid value, and else a reading:
--
--   value      for the layout's later choices; false is "not set", a flag is 0 or 1
--   datum      for the filter field: digits, a decimal, text or bytes; nil where there is nothing to filter by
--   text       for people
--   children   spans within the field; those with no start cover all of it
--
-- A span is a reading with a key, a label, a filter field, a start and a stop.

local bytes = require("bytes")
local numbers = require("numbers")
local text = require("text")
local words = require("declarations").words

local kinds = {}
local readers = {}

local CENTURY = 2000
local MOST_FVLN_PLACES = 20

function kinds.plain(value)
    if value then
        local shown = text.printable(value)
        return { value = value, datum = shown, text = shown }
    end
end

local plain = kinds.plain

function readers.text(kind, raw)
    return plain(text.decode(text.trim_end(raw:match("^[^\0]*"), " "), kind.alphabet))
end

function readers.tag_text(kind, raw)
    return plain(text.decode(text.trim_end(raw, " \0"), kind.alphabet))
end

function readers.raw(_, raw)
    return { value = raw, datum = raw, text = text.show_bytes(raw) }
end

function readers.document_sign(kind, raw)
    local reading = readers.raw(kind, raw)
    reading.text = text.fill(words.printed_as, { raw = reading.text, printed = bytes.digits(raw:sub(-4):reverse()) })
    return reading
end

function readers.ipv4(kind, raw)
    local parts = {}
    for index, place in ipairs(kind.order) do
        parts[place + 1] = raw:byte(index)
    end
    return plain(table.concat(parts, "."))
end

function readers.moment(kind, raw)
    local part = {}
    for index = 1, #raw do
        local number = kind.bcd and tonumber(bytes.hex(raw:sub(index, index)):match("^[0-9]+$") or "")
        if kind.bcd and not number then
            return nil
        end
        part[kind.order:sub(index, index)] = number or raw:byte(index)
    end
    if part.D and not raw:find("[^\0]") then
        return numbers.not_set()
    end
    local date = part.D and part.Y <= 99 and text.date(CENTURY + part.Y, part.M, part.D)
    local time = part.h and text.time(part.h, part.m, part.s)
    if (part.D and not date) or (part.h and not time) then
        return nil
    end
    return plain(text.join(" ", { date or "", time or "" }))
end

function readers.unix_time(_, raw)
    local seconds = bytes.uint(raw)
    return seconds == 0 and numbers.not_set() or plain(os.date("!%Y-%m-%d %H:%M:%S", seconds))
end

function readers.fvln(_, raw)
    local digits = #raw >= 2 and raw:byte(1) <= MOST_FVLN_PLACES and bytes.digits(raw:sub(2))
    return digits and plain(text.decimal(digits, raw:byte(1))) or nil
end

-- Tags hold fields, so their module needs this one and is required late.
function readers.tags(_, raw, start)
    return require("tags").read(raw, start)
end

-- `raw` begins at `start` in the payload.
function kinds.read(kind, raw, start)
    return (kind.coding and numbers.read or readers[kind.type])(kind, raw, start)
end

-- Makes a span of a reading. `named` has its key, label and filter field.
function kinds.place(reading, named, start, stop)
    reading.key, reading.label, reading.field = named.key, named.label, named.field
    reading.start, reading.stop = start, stop
    return reading
end

-- A family adds its own.
kinds.readers = readers

return kinds
