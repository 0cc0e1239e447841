-- Takes packets from Wireshark: serial ones (link type 250, RTAC), UDP and TCP.
--
-- Each is studied once, on the first pass, and only looked up afterwards. What is not shown to be POS traffic is left
-- to whichever dissector would have had it.

local Conversation = require("conversation")
local declarations = require("declarations")
local display = require("display")
local families = require("families")
local Stream = require("reassembly")

local carriers = {}

local RTAC_HEADER_SIZE, EVENT_AT, LINE_AT = 12, 8, 10
local SIDE_BY_EVENT = { [0] = 0, 1, 2, 1, 2 }
local DATA_LOST = 5
local TCP, UDP = 2, 3

local interface_id = Field.new("frame.interface_id")
local interface_description = Field.new("frame.interface_description")
local comment = Field.new("frame.comment")
local frame_length = Field.new("frame.len")

local family_by_port = {}
local conversations, packets
-- `tshark -2` with no filter shows no fields on its first pass, so serial lines cannot be told apart then. That pass is
-- believed while the second one has met a single line; after that, packets are shown as the second pass finds them.
local blind

local function value_of(extractor)
    local found = extractor()
    return found and tostring(found.value) or ""
end

-- What tillscope's own files say of a link; docs/file-format.md has the properties.
local function our_description()
    return value_of(interface_description):match("^tillscope/%d+ .*")
end

local function new_conversation(description, link)
    local function says(property)
        return description ~= nil and description:find(property, 1, true) ~= nil
    end
    link.is_ours = description and not says('"may_be_foreign":true')
    link.is_bare, link.is_untimed = says('"bare_payloads":true'), says('"clock":"none"')
    link.names_sides = link.names_sides and (not description or says('"directions":"recorded"'))
    local conversation = Conversation.new(link)
    conversation.streams = {}
    return conversation
end

-- An export has one frame a packet, and says so where the frame has no end.
local function is_said_to_be_cut()
    for _, mark in ipairs(declarations.cut_short_comments) do
        if value_of(comment):find(mark, 1, true) then
            return true
        end
    end
end

local function is_clean(packet)
    for _, event in ipairs(packet.events) do
        if not event.message and not event.control then
            return false
        end
    end
    return true
end

-- On a usual port a handshake is shown before any frame, since a device that is silent sends none.
local function is_lone_handshake(conversation, packet)
    local first = packet.events[1]
    local is_lone_control = first and first.control and #first.wire == packet.size
    return is_lone_control and conversation.link.usual and not conversation.has_noise
end

-- Gives the packet, unless it is surely another protocol's.
local function study(conversation, side, data, pinfo)
    local link = conversation.link
    local stream = conversation.streams[side] or Stream.new(conversation, side)
    local packet = { conversation = conversation, side = side, number = pinfo.number, time = pinfo.abs_ts }
    packet.size, packet.taken, packet.events = #data, 0, {}
    conversation.streams[side] = stream
    -- TCP can put a frame together only if it has seen its beginning as ours.
    local may_desegment = pinfo.port_type == TCP and pinfo.can_desegment > 0 and stream:is_empty()
    stream:feed(packet, data, link.is_udp or link.is_bare or is_said_to_be_cut())
    packet.is_shown = conversation.is_ours or is_lone_handshake(conversation, packet)
    if may_desegment and conversation.is_ours and not stream:is_empty() then
        packet.is_desegmented = true
        stream:clear()
    end
    return (packet.is_shown or is_clean(packet)) and packet or nil
end

-- What came before the frame that proved a conversation to be ours is shown from the second pass on.
local function if_shown(packet)
    return packet and (packet.is_shown or packet.conversation.is_ours) and packet
end

local function study_serial(raw, pinfo)
    local event, data = raw:byte(EVENT_AT + 1), raw:sub(RTAC_HEADER_SIZE + 1)
    local description, side = our_description(), SIDE_BY_EVENT[event]
    local key = description or value_of(interface_id) .. "/" .. raw:byte(LINE_AT + 1)
    if event == DATA_LOST and conversations[key] then
        for _, stream in pairs(conversations[key].streams) do
            stream:scan(true)
        end
    elseif side and data ~= "" then
        conversations[key] = conversations[key]
            or new_conversation(description, { is_mixed = side == 0, names_sides = side ~= 0 })
        return study(conversations[key], side, data, pinfo)
    end
end

local function study_again(raw, pinfo)
    local interface, packet = value_of(interface_id), study_serial(raw, pinfo)
    blind.interface = blind.interface or interface
    blind.is_misled = blind.is_misled or interface ~= blind.interface or (packet and packet.conversation.link.is_bare)
    return not blind.is_misled and if_shown(packets[pinfo.number]) or packet
end

local function serial_packet(tvb, pinfo)
    local number = pinfo.number
    if tvb:len() < RTAC_HEADER_SIZE then
        return nil
    elseif not pinfo.visited then
        blind[number], packets[number] = not frame_length() or nil, study_serial(tvb:raw(), pinfo)
    elseif blind[number] and value_of(interface_id) ~= "" then
        blind[number], packets[number] = nil, study_again(tvb:raw(), pinfo)
    end
    return if_shown(packets[number])
end

local function dissect_serial(tvb, pinfo, tree, rtac)
    local packet = serial_packet(tvb, pinfo)
    rtac:call(packet and tvb(0, RTAC_HEADER_SIZE):tvb() or tvb, pinfo, tree)
    if packet then
        display.packet(tree, pinfo, packet, tvb(RTAC_HEADER_SIZE))
        display.roles(pinfo, packet)
    end
    return tvb:len()
end

-- The host is first taken to be the end that is not on the device's port, or else the first to speak.
local function open_flow(pinfo, sender, receiver)
    local description = our_description()
    local source, target = pinfo.src_port, pinfo.dst_port
    local usual_port = family_by_port[target] and target or family_by_port[source] and source
    local device_port = description and tonumber(description:match('"device":%["[^"]*",(%d+)%]') or "") or usual_port
    local names_sides = source ~= target and (device_port == source or device_port == target)
    local link = { is_udp = pinfo.port_type == UDP, usual = family_by_port[usual_port], names_sides = names_sides }
    link.first_side = names_sides and device_port == source and receiver or sender
    return new_conversation(description, link)
end

local function study_flow(data, pinfo)
    local sender, receiver = tostring(pinfo.src) .. ":" .. pinfo.src_port, tostring(pinfo.dst) .. ":" .. pinfo.dst_port
    local key = pinfo.port_type .. " " .. (sender < receiver and sender .. " " .. receiver or receiver .. " " .. sender)
    local is_usual = family_by_port[pinfo.src_port] or family_by_port[pinfo.dst_port]
    if not conversations[key] and (is_usual or Conversation.may_open(data) or our_description()) then
        conversations[key] = open_flow(pinfo, sender, receiver)
    end
    local conversation = conversations[key]
    return conversation and study(conversation, sender == conversation.link.first_side and 1 or 2, data, pinfo)
end

local function dissect_flow(tvb, pinfo, tree)
    if tvb:len() == 0 or pinfo.in_error_pkt then
        return 0
    end
    -- TCP may hand over one packet twice, with different bytes; a declined one comes again as a heuristic's.
    local key = pinfo.number .. "/" .. tvb:len()
    if not pinfo.visited and packets.latest ~= key then
        packets.latest, packets[key] = key, study_flow(tvb:raw(), pinfo)
    end
    local packet = if_shown(packets[key])
    if not packet then
        return 0
    end
    display.packet(tree, pinfo, packet, tvb())
    if packet.is_desegmented then
        pinfo.desegment_offset, pinfo.desegment_len = packet.taken, DESEGMENT_ONE_MORE_SEGMENT
    end
    return tvb:len()
end

function carriers.register()
    local proto, rtac = declarations.undetected.proto, Dissector.get("rtacser")
    local tables = { [TCP] = DissectorTable.get("tcp.port"), [UDP] = DissectorTable.get("udp.port") }
    local displaced = { [TCP] = {}, [UDP] = {} }

    function proto.init()
        conversations, packets, blind = {}, {}, {}
    end

    function proto.dissector(tvb, pinfo, tree)
        local others = displaced[pinfo.port_type]
        if not others then
            return dissect_serial(tvb, pinfo, tree, rtac)
        end
        local taken, other = dissect_flow(tvb, pinfo, tree), others[pinfo.match_uint]
        return taken == 0 and other and other:call(tvb, pinfo, tree) or taken
    end

    local function heuristic(tvb, pinfo, tree)
        local is_ours = dissect_flow(tvb, pinfo, tree) > 0
        if is_ours then
            -- Otherwise another heuristic might take a lone control.
            pinfo.conversation = proto
        end
        return is_ours
    end

    for _, family in ipairs(families) do
        for _, port in ipairs(family.ports) do
            family_by_port[port] = family
            for transport, ports in pairs(tables) do
                displaced[transport][port] = ports:get_dissector(port)
                ports:add(port, proto)
            end
        end
    end
    proto:register_heuristic("tcp", heuristic)
    proto:register_heuristic("udp", heuristic)
    DissectorTable.get("wtap_encap"):add(wtap_encaps.RTAC_SERIAL, proto)
end

return carriers
