-- Text for people, in UTF-8. Patterns spell their classes out, since %a and %s follow the user's locale.

local bytes = require("bytes")
local words = require("declarations").words

local text = {}

local MOST_BYTES_SHOWN = 32

-- Values go in as they are: a % or a brace that came off the wire means nothing.
function text.fill(template, values)
    return (template:gsub("{([a-z_]+)}", values))
end

-- Leaves out the parts that are empty or false.
function text.join(separator, parts)
    local kept = {}
    for _, part in ipairs(parts) do
        if part and part ~= "" then
            kept[#kept + 1] = part
        end
    end
    return table.concat(kept, separator)
end

function text.decode(raw, alphabet)
    return (raw:gsub("[\128-\255]", function(char)
        return alphabet[char:byte() - 127]
    end))
end

function text.printable(value)
    return (value:gsub("[\0-\31\127]", function(char)
        return string.format("\\x%02x", char:byte())
    end))
end

-- Cuts between characters, to at most `size` bytes.
function text.clip(line, size)
    return #line <= size and line or line:sub(1, size - #"…" + 1):match("^(.*)[^\128-\191]") .. "…"
end

-- Without the trailing characters of a class.
function text.trim_end(value, class)
    return value:match("^.*[^" .. class .. "]") or ""
end

-- Latin and Russian letters in upper case.
function text.upper(value)
    value = value:gsub("[a-z]", function(char)
        return string.char(char:byte() - 0x20)
    end)
    value = value:gsub("\208([\176-\191])", function(char)
        return "\208" .. string.char(char:byte() - 0x20)
    end)
    return (value:gsub("\209([\128-\143])", function(char)
        return "\208" .. string.char(char:byte() + 0x20)
    end))
end

function text.show_bytes(raw)
    local shown = bytes.spaced_hex(raw:sub(1, MOST_BYTES_SHOWN))
    return #raw <= MOST_BYTES_SHOWN and shown or text.fill(words.many_bytes, { shown = shown, count = #raw })
end

function text.show_invalid(raw)
    return text.fill(words.invalid, { raw = text.show_bytes(raw) })
end

-- "1250" with two places is "12.50".
function text.decimal(digits, places)
    local sign, magnitude = digits:match("^(%-?)0*([0-9]*)$")
    sign = magnitude == "" and "" or sign
    magnitude = string.rep("0", places + 1 - #magnitude) .. magnitude
    return sign .. (places == 0 and magnitude or magnitude:sub(1, -places - 1) .. "." .. magnitude:sub(-places))
end

-- With two places "012.5" is "12.50"; further digits are kept. Nil for what is not a number.
function text.normal_decimal(value, places)
    local sign, whole, fraction = value:match("^ *([+-]?)([0-9]*)%.?([0-9]*) *$")
    if not sign or whole .. fraction == "" then
        return nil
    end
    fraction = text.trim_end(fraction, "0")
    fraction = fraction .. string.rep("0", places - #fraction)
    return (sign == "-" and sign or "") .. text.join(".", { whole:match("[1-9].*") or "0", fraction })
end

-- Lua 5.2 reads a decimal point by the locale, and a Russian one wants a comma.
function text.to_number(decimal)
    local whole, fraction = decimal:match("^([^.]*)%.?(.*)$")
    return tonumber(whole .. fraction) / 10 ^ #fraction
end

local DAYS = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 }

-- Nil for a date that does not exist.
function text.date(year, month, day)
    local is_leap = year % 4 == 0 and (year % 100 ~= 0 or year % 400 == 0)
    local days = year > 0 and (month == 2 and is_leap and 29 or DAYS[month])
    return days and day >= 1 and day <= days and string.format("%04d-%02d-%02d", year, month, day) or nil
end

function text.time(hour, minute, second)
    if hour > 23 or minute > 59 or (second or 0) > 59 then
        return nil
    end
    return string.format("%02d:%02d", hour, minute) .. (second and string.format(":%02d", second) or "")
end

return text
