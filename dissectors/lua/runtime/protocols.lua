-- Registers the protocols with Wireshark, each with its filter fields and expert items.

local bytes = require("bytes")
local declarations = require("declarations")
local families = require("families")
local text = require("text")

local protocols = {}

local EXPERTS = {
    bad_checksum = { expert.group.CHECKSUM, expert.severity.ERROR },
    cut_short = { expert.group.MALFORMED, expert.severity.ERROR },
    device_error = { expert.group.RESPONSE_CODE, expert.severity.WARN },
    routine_error = { expert.group.RESPONSE_CODE, expert.severity.NOTE },
    short_data = { expert.group.PROTOCOL, expert.severity.NOTE },
}
local LINKS = { request = frametype.REQUEST, response = frametype.RESPONSE, packet = frametype.NONE }
local CONSTRUCTORS = { text = "string", flag = "bool", duration = "relative_time" }

local function new_field(declared)
    local name, label, sort = declared.name, declared.label, declared.type
    if LINKS[sort] then
        return ProtoField.framenum(name, label, base.NONE, LINKS[sort])
    elseif sort:find("int") then
        return ProtoField[sort](name, label, declared.in_hex and base.HEX or base.DEC, declared.names)
    end
    return ProtoField[CONSTRUCTORS[sort] or sort](name, label)
end

local fields, by_protocol = {}, {}
for place, declared in ipairs(declarations.fields) do
    local owner = declared.name:match("^[^.]+")
    fields[place], by_protocol[owner] = new_field(declared), by_protocol[owner] or {}
    -- A filter looks a name up in the first of the fields that share theirs.
    table.insert(by_protocol[owner], declared.names and 1 or #by_protocol[owner] + 1, fields[place])
end

local function register(declared)
    declared.proto = Proto(declared.name, declared.title)
    declared.proto.fields = by_protocol[declared.name]
end

local function register_experts(family)
    local listed = {}
    family.experts = {}
    for key, rank in pairs(EXPERTS) do
        family.experts[key] = ProtoExpert.new(family.name .. "." .. key, declarations.experts[key], rank[1], rank[2])
        listed[#listed + 1] = family.experts[key]
    end
    family.proto.experts = listed
end

register(declarations.undetected)
register(declarations.fiscal)
for _, family in ipairs(families) do
    register(family)
    register_experts(family)
end

local function converted(sort, datum)
    if type(datum) ~= "string" or sort == "text" then
        return datum
    elseif sort == "double" then
        return text.to_number(datum)
    end
    return sort == "uint64" and UInt64.new(bytes.halves(datum)) or tonumber(datum)
end

-- Adds a field by its place among the declared ones. One of bytes takes its value from the range.
function protocols.add(tree, place, range, datum)
    local sort = declarations.fields[place].type
    if sort == "bytes" then
        return tree:add(fields[place], range)
    end
    return tree:add(fields[place], range, converted(sort, datum))
end

return protocols
