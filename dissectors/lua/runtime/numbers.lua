-- The field types that are one integer on the wire. They give readings, which kinds.lua describes.

local bytes = require("bytes")
local text = require("text")
local words = require("declarations").words

local numbers = {}

-- A coding gives the number's digits, or nil where the bytes are no number.
local codings = {}

function codings.binary(coding, raw)
    raw = coding.order == "big" and raw:reverse() or raw
    if coding.signed and raw:byte(-1) >= 0x80 then
        return bytes.spell(bytes.uint(raw) - 256 ^ #raw)
    end
    return bytes.digits(raw)
end

function codings.bcd(coding, raw)
    return bytes.hex(coding.big_endian and raw or raw:reverse()):match("^0*([0-9]+)$")
end

function codings.hex_text(coding, raw)
    if #raw ~= 2 * coding.size or raw:find("[^0-9A-Fa-f]") then
        return nil
    end
    return bytes.digits((raw:gsub("..", function(pair)
        return string.char(tonumber(pair, 16))
    end)))
end

local meanings = {}

local function spell(kind, digits)
    for _, width in ipairs(kind.shown_digits or {}) do
        if width >= #digits then
            return string.rep("0", width - #digits) .. digits
        end
    end
    if not kind.in_hex then
        return digits
    end
    local low, high = bytes.halves(digits)
    return high > 0 and string.format("%X%08Xh", high, low) or string.format("%02Xh", low)
end

local function with_unit(kind, shown)
    return kind.unit and shown .. " " .. kind.unit or shown
end

function meanings.int(kind, digits)
    local number = tonumber(digits)
    return { value = number, datum = digits, text = kind.names[number] or with_unit(kind, spell(kind, digits)) }
end

function meanings.enum(kind, digits)
    local number = tonumber(digits)
    local shown = kind.names[number] or text.fill(words.unknown_number, { number = spell(kind, digits) })
    return { value = number, datum = digits, text = shown }
end

function meanings.scaled(kind, digits)
    if kind.factor then
        digits = bytes.spell(math.floor(tonumber(digits) * kind.factor[1] / kind.factor[2] + 0.5))
    end
    local decimal = text.decimal(digits, kind.places)
    return { value = decimal, datum = decimal, text = with_unit(kind, decimal) }
end

function meanings.quantity(kind, digits)
    local reading = meanings.scaled(kind, digits)
    reading.text = with_unit(kind, text.normal_decimal(reading.value, 0))
    return reading
end

local function bit_span(bit, number)
    local digits = bytes.spell(number)
    local shown = bit.kind and numbers.interpret(bit.kind, digits).text or number == 1 and words.yes or words.no
    return { key = bit.key, label = bit.label, field = bit.field, value = number, datum = digits, text = shown }
end

-- `is_foreign` tells which of the bits that have no name are no surprise either.
local function split_bits(kind, digits, is_foreign)
    local low, high = bytes.halves(digits)
    local set = {}
    for index = 0, 63 do
        set[index] = index < 32 and bytes.bit(low, index) or bytes.bit(high, index - 32)
    end
    local values, spans, shown = {}, {}, {}
    for place, bit in ipairs(kind.bits) do
        local number = 0
        for index = bit.index + bit.width - 1, bit.index, -1 do
            number, set[index] = number * 2 + set[index], 0
        end
        values[bit.key], spans[place] = number, bit_span(bit, number)
        shown[place] = bit.kind and bit.label .. ": " .. spans[place].text or number == 1 and bit.label
    end
    local others = ""
    for first = 60, 0, -4 do
        local nibble = 0
        for index = first + 3, first, -1 do
            nibble = nibble * 2 + (is_foreign and is_foreign(index) and 0 or set[index])
        end
        others = (others ~= "" or nibble > 0) and others .. string.format("%X", nibble) or ""
    end
    shown[#shown + 1] = others ~= "" and words.other_bits .. ": " .. others .. "h"
    local joined = text.join(", ", shown)
    return { value = values, datum = digits, text = joined ~= "" and joined or words.none_set, children = spans }
end

function meanings.bits(kind, digits)
    return split_bits(kind, digits)
end

function numbers.not_set()
    return { value = false, text = words.not_set }
end

function numbers.interpret(kind, digits)
    return digits == kind.absent and numbers.not_set() or meanings[kind.type](kind, digits)
end

function numbers.read(kind, raw)
    if raw == "" then
        return numbers.not_set()
    end
    local digits = codings[kind.coding.type](kind.coding, raw)
    return digits and numbers.interpret(kind, digits)
end

-- A family adds its own.
numbers.codings, numbers.meanings, numbers.split_bits = codings, meanings, split_bits

return numbers
