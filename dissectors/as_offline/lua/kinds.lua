-- The field types that only the AS protocol has.

local kinds = require("kinds")
local numbers = require("numbers")
local text = require("text")

local readers = kinds.readers
local meanings = numbers.meanings

function meanings.padded_digits(kind, digits)
    for _, width in ipairs(kind.widths) do
        if width >= #digits then
            digits = string.rep("0", width - #digits) .. digits
            break
        end
    end
    return { value = digits, datum = digits, text = digits }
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
