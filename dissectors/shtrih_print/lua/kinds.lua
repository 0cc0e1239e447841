-- The field types that only the scale has.

local bytes = require("bytes")
local numbers = require("numbers")

local codings = numbers.codings

-- Hundredths, from an IEEE 754 single. The sign counts as part of the exponent, which puts a negative out of range.
function codings.rate(_, raw)
    local number = bytes.uint(raw)
    local rate = (1 + number % 2 ^ 23 / 2 ^ 23) * 2 ^ (math.floor(number / 2 ^ 23) - 127)
    local is_valid = number == 0 or (rate > 0.005 and rate < 10 ^ 7)
    return is_valid and bytes.spell(math.floor(rate * 100 + 0.5)) or nil
end
