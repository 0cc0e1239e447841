-- The device families: what is declared of each, with the behaviour that its own Lua adds.
--
-- A family's protocol.lua replaces the defaults below where it differs.
-- A memory is a plain table for one conversation. A context is never changed, since messages hold on to it.

local declarations = require("declarations")
local framings = require("framings")
local layout = require("layout")
local messages = require("messages")

local function nothing() end

-- Reads a head of fixed shape by its layout, which has the fields "command" and "error".
local function head_by_layout(nodes, payload)
    local reading, found = layout.walk(nodes, payload, 0), {}
    for _, span in ipairs(reading.spans) do
        found[span.key] = type(span.value) == "number" and span.value or nil
    end
    return found.command and messages.head(nodes, reading.stop, found.command, found.error) or messages.NO_HEAD
end

local function add_defaults(family)
    function family.request_head(payload)
        return head_by_layout(family.facts.heads.request, payload)
    end

    function family.reply_head(payload)
        return head_by_layout(family.facts.heads.reply, payload)
    end

    function family.resemblance(usual)
        return usual
    end

    function family.spell_number(code)
        return string.format(family.in_hex and "%02Xh" or "%d", code)
    end

    function family.reply_context(_, _, request)
        return request and messages.read(request).values
    end

    -- What went wrong according to a reply.
    function family.fault(reply)
        local code = reply.head.error or 0
        return code ~= 0 and (reply.command and reply.command.errors[code] or messages.error(family, code)) or nil
    end

    family.spell = family.spell_number
    family.request_context = nothing
    -- The layout of a reply whose fields are not its command's.
    family.unnamed_layout = nothing
    -- An undamaged reply has come.
    family.learn = nothing
    -- Recognises bytes outside frames that depend on the conversation's state; gives a control, and perhaps its size.
    family.claim, family.claimed = nothing, nothing
    -- Whether a request's payload belongs to a look-alike family.
    family.disowns = nothing
end

for _, name in ipairs(declarations.family_modules) do
    require(name)
end

for _, family in ipairs(declarations.families) do
    add_defaults(family)
    if family.module then
        require(family.module)(family, family.facts)
    end
    family.speaks = {}
    for place, declared in ipairs(family.framings) do
        local framing = framings[declared.id] or framings.filling_packet(declared.header_size, declared.trailer_size)
        framings[declared.id] = framing
        for key, value in pairs(declared) do
            framing[key] = value
        end
        family.framings[place], family.speaks[framing] = framing, true
    end
end

return declarations.families
