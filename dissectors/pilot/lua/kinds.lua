-- The field types that only Pilot has.

local bytes = require("bytes")
local kinds = require("kinds")
local layout = require("layout")
local numbers = require("numbers")
local text = require("text")
local words = require("declarations").words

local readers, plain = kinds.readers, kinds.plain
local meanings, split_bits = numbers.meanings, numbers.split_bits
local extents, walkers, walk_all = layout.extents, layout.walkers, layout.walk_all

function extents.decimal(_, data, pos)
    return pos, pos < #data and pos + 2 + math.floor(bytes.at(data, pos) / 8) % 8 or nil
end

function meanings.high_bits(kind, digits)
    return split_bits(kind, digits, function()
        return true
    end)
end

function readers.setting(kind, raw)
    local reading = readers.text(kind, raw)
    local digits = reading.value:match("^0*([0-9]+)$")
    reading.text = digits and numbers.interpret(kind.meaning, digits).text or reading.text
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

function walkers.block(node, cursor, scope, spans)
    walkers.field(node.length, cursor, scope, spans)
    if cursor.missing then
        return
    end
    local stop = cursor.pos + spans[#spans].value
    cursor.data = cursor.data:sub(1, stop)
    walk_all(node.nodes, cursor, scope, spans)
    if stop > #cursor.data then
        cursor.missing = cursor.missing or words.rest_of_block
    end
end
