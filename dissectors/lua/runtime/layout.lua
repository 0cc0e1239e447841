-- Reads a payload by the nodes of a declared layout, as far as the bytes go.
--
-- A cursor has the data, the position, the context, and `missing` once the bytes have run out at a field.
-- A scope has the values read so far in one group, and the scope around it.

local bytes = require("bytes")
local kinds = require("kinds")
local text = require("text")
local words = require("declarations").words

local layout = {}

-- An extent gives where the field's own bytes start and stop, and where the next field starts if that is further on.
local extents = {}

function extents.fixed(extent, _, pos)
    return pos, pos + extent.size
end

function extents.rest(extent, data, pos)
    return pos, #data - extent.leave
end

function extents.prefixed(extent, data, pos)
    local start = pos + extent.width
    return start, start + bytes.uint_at(data, pos, extent.width)
end

function extents.sized_by(extent, _, pos, values)
    local size = values[extent.key]
    return pos, type(size) == "number" and pos + size or nil
end

function extents.terminated(extent, data, pos)
    local after = data:find(string.char(extent.separator), pos + 1, true)
    return pos, after and after - 1, after
end

-- The value of "key" or "key.bit" in the nearest scope that has it, else false.
local function look_up(path, scope)
    local key, bit = path:match("^([^.]*)%.?(.*)$")
    while scope and scope.values[key] == nil do
        scope = scope.outer
    end
    local value = scope and scope.values[key]
    if bit ~= "" then
        value = type(value) == "table" and value[bit]
    end
    return value or false
end

local walkers = {}

local function walk_all(nodes, cursor, scope, spans)
    for _, node in ipairs(nodes) do
        if cursor.missing then
            return
        end
        walkers[node.type](node, cursor, scope, spans)
    end
end

function walkers.field(node, cursor, scope, spans)
    local data, extent = cursor.data, node.kind.extent
    local start, stop, after = extents[extent.type](extent, data, cursor.pos, scope.values)
    if not stop or stop < start or stop > #data then
        cursor.missing = node.label
        return
    end
    local raw = bytes.slice(data, start, stop)
    local reading = kinds.read(node.kind, raw, start) or { value = bytes.hex(raw), text = text.show_invalid(raw) }
    spans[#spans + 1] = kinds.place(reading, node, cursor.pos, after or stop)
    reading.datum_start, reading.hidden = start, node.hidden
    cursor.pos = after or stop
    if not node.hidden then
        scope.values[node.key] = reading.value
    end
end

function walkers.recalled(node, cursor, scope, spans)
    local value = cursor.context[node.key]
    if value then
        scope.values[node.key] = value
        spans[#spans + 1] = kinds.place(kinds.plain(value), node, cursor.pos, cursor.pos)
        spans[#spans].generated = true
    end
end

local function open_span(node, cursor, scope, spans)
    local span = kinds.place({ value = {}, text = "", children = {} }, node, cursor.pos, cursor.pos)
    spans[#spans + 1], scope.values[node.key] = span, span.value
    return span
end

function walkers.group(node, cursor, scope, spans)
    local span = open_span(node, cursor, scope, spans)
    walk_all(node.nodes, cursor, { values = span.value, outer = scope }, span.children)
    span.stop = cursor.pos
end

-- The count is a number or an earlier field's key; without one, items go on to the end.
local function wants_more(node, cursor, scope, done)
    if not node.count then
        return cursor.pos < #cursor.data
    end
    local count = type(node.count) == "string" and look_up(node.count, scope) or node.count
    return type(count) == "number" and done < count
end

function walkers.repeated(node, cursor, scope, spans)
    local span = open_span(node, cursor, scope, spans)
    local items = span.children
    while not cursor.missing and wants_more(node, cursor, scope, #items) do
        local before = cursor.pos
        walk_all({ node.item }, cursor, { values = {}, outer = scope }, items)
        if cursor.pos == before then
            break
        end
    end
    for number, item in ipairs(items) do
        item.label = tostring(number)
    end
    span.stop = cursor.pos
end

function walkers.tail(node, cursor, scope, spans)
    if cursor.pos < #cursor.data then
        walk_all(node.nodes, cursor, scope, spans)
    end
end

function walkers.switch(node, cursor, scope, spans)
    walk_all(node.cases[look_up(node.on, scope)] or node.default, cursor, scope, spans)
end

function walkers.by_length(node, cursor, scope, spans)
    walk_all(node.cases[#cursor.data - cursor.pos] or node.default, cursor, scope, spans)
end

-- Gives the values, their spans, where they stop, and the label of the field at which the bytes ran out.
function layout.walk(nodes, data, start, context)
    local cursor = { data = data, pos = start, context = context or {} }
    local values, spans = {}, {}
    walk_all(nodes, cursor, { values = values, outer = { values = cursor.context } }, spans)
    return { values = values, spans = spans, stop = cursor.pos, missing = cursor.missing }
end

-- A family adds its own.
layout.extents, layout.walkers, layout.walk_all = extents, walkers, walk_all

return layout
