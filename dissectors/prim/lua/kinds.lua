-- The field types that only PRIM has.

local kinds = require("kinds")
local layout = require("layout")
local numbers = require("numbers")
local text = require("text")

local readers, plain = kinds.readers, kinds.plain
local codings, meanings, split_bits = numbers.codings, numbers.meanings, numbers.split_bits
local walkers, walk_all = layout.walkers, layout.walk_all

-- Bits 1 and 4 of a status byte are always set.
local STATUS_MARKER = { [1] = true, [4] = true }

local CENTURY = 2000

function codings.digits(_, raw)
    return #raw <= 15 and raw:match("^0*([0-9]+)$") or nil
end

function meanings.status_bits(kind, digits)
    return split_bits(kind, digits, function(index)
        return STATUS_MARKER[index]
    end)
end

function readers.printer_text(kind, raw)
    return plain(text.decode(raw, kind.alphabet))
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

function readers.text_tags(kind, raw, start)
    return require("prim.text_tags").read(raw, start, kind.alphabet, kind.from_host)
end

function walkers.by_shape(node, cursor, scope, spans)
    walk_all(cursor.data:find(node.pattern, cursor.pos + 1) and node.nodes or node.default, cursor, scope, spans)
end
