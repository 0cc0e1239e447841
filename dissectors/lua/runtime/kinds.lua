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

function readers.printer_text(kind, raw)
    return plain(text.decode(raw, kind.alphabet))
end

function readers.setting(kind, raw)
    local reading = readers.text(kind, raw)
    local digits = reading.value:match("^0*([0-9]+)$")
    reading.text = digits and numbers.interpret(kind.meaning, digits).text or reading.text
    return reading
end

function readers.raw(_, raw)
    return { value = raw, datum = raw, text = text.show_bytes(raw) }
end

function readers.document_sign(kind, raw)
    local reading = readers.raw(kind, raw)
    reading.text = text.fill(words.printed_as, { raw = reading.text, printed = bytes.digits(raw:sub(-4):reverse()) })
    return reading
end

function readers.undecided(kind, raw)
    local reading, options = readers.raw(kind, raw), {}
    for _, candidate in ipairs(kind.readings) do
        local option = kinds.read(candidate.kind, raw, 0)
        options[#options + 1] = option and text.join(": ", { candidate.name, option.text })
    end
    reading.text = #options > 0 and reading.text .. " (" .. table.concat(options, "; ") .. ")" or reading.text
    return reading
end

function readers.caveat(kind)
    return { value = kind.value, datum = kind.value, text = kind.text }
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

function readers.date_text(_, raw)
    if raw == "" or raw == "000000" then
        return numbers.not_set()
    end
    local day, month, year = raw:match("^(%d%d)(%d%d)(%d+)$")
    if day and (#year == 2 or #year == 4) then
        return plain(text.date(tonumber(year) + (#year == 2 and CENTURY or 0), tonumber(month), tonumber(day)))
    end
end

function readers.time_text(_, raw)
    if raw == "" then
        return numbers.not_set()
    end
    local hour, minute = raw:match("^(%d%d)(%d%d)$")
    return hour and plain(text.time(tonumber(hour), tonumber(minute)))
end

function readers.decimal_text(kind, raw)
    if raw == "" then
        return numbers.not_set()
    end
    local reading = plain(text.normal_decimal(raw, kind.places))
    if reading and kind.shown_short then
        reading.text = text.normal_decimal(raw, 0)
    end
    return reading
end

-- The first byte is: sign, a zero, the size less one (3 bits), decimal places (3 bits).
function readers.packed_decimal(kind, raw)
    local first = raw:byte(1)
    if bytes.bit(first, 6) == 1 then
        return nil
    end
    local places = first % 8
    local digits = (first >= 0x80 and "-" or "") .. bytes.digits(raw:sub(2)) .. ("0"):rep(kind.least_places - places)
    return plain(text.decimal(digits, math.max(places, kind.least_places)))
end

function readers.fvln(_, raw)
    local digits = #raw >= 2 and raw:byte(1) <= MOST_FVLN_PLACES and bytes.digits(raw:sub(2))
    return digits and plain(text.decimal(digits, raw:byte(1))) or nil
end

-- Tags hold fields, so their modules need this one and are required late.
function readers.tags(_, raw, start)
    return require("tags").read(raw, start)
end

function readers.text_tags(kind, raw, start)
    return require("text_tags").read(raw, start, kind.alphabet, kind.from_host)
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

return kinds
