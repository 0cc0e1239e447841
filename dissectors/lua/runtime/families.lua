-- The device families: what is declared of each, with the behaviour that its module under families/ adds.
--
-- A module sets `request_head`, `reply_head` and `resemblance`, and replaces the defaults below where it differs.
-- A memory is a plain table for one conversation. A context is never changed, since messages hold on to it.

local declarations = require("declarations")
local framings = require("framings")
local messages = require("messages")

local function nothing() end

local function add_defaults(family)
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

for _, family in ipairs(declarations.families) do
    add_defaults(family)
    require("families." .. family.name)(family, family.facts)
    family.speaks = {}
    for place, declared in ipairs(family.framings) do
        local framing = framings[declared.id]
        for key, value in pairs(declared) do
            framing[key] = value
        end
        family.framings[place], family.speaks[framing] = framing, true
    end
end

return declarations.families
