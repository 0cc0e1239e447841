-- The field types that only the register has.

local layout = require("layout")
local numbers = require("numbers")
local words = require("declarations").words

local meanings, split_bits = numbers.meanings, numbers.split_bits
local walkers = layout.walkers

function meanings.mode(kind, digits)
    local reading = split_bits(kind, digits)
    local mode, status = reading.children[1], reading.children[2]
    local names = kind.statuses[mode.value]
    status.text = names and names[status.value] or status.text
    reading.text = (names or status.value > 0) and mode.text .. ": " .. status.text or mode.text
    return reading
end

function walkers.sums(node, cursor, scope, spans)
    walkers.group(node, cursor, scope, spans)
    local group, given = spans[#spans], {}
    for _, span in ipairs(group.children) do
        given[#given + 1] = span.value ~= "0.00" and span.label .. ": " .. span.text or nil
    end
    if not cursor.missing then
        group.text = #given > 0 and table.concat(given, ", ") or words.all_zero
    end
end
