local bytes = require("bytes")
local framings = require("framings")

local slice, uint_at = bytes.slice, bytes.uint_at
local NOT_A_FRAME, NEED_MORE = framings.NOT_A_FRAME, framings.NEED_MORE
local if_whole, part, new_frame, check = framings.if_whole, framings.part, framings.new_frame, framings.check
local crc_8005 = bytes.crc16(0x8005)

-- 82, channel, number, LEN16, payload, CRC16.
framings.channel = {}

local LONGEST_CHANNEL_PAYLOAD = 2048

function framings.channel.measure(data, start)
    if start + 5 > #data then
        return NEED_MORE
    end
    local length = uint_at(data, start + 3, 2)
    return (length == 0 or length > LONGEST_CHANNEL_PAYLOAD) and NOT_A_FRAME or if_whole(data, start, length + 7)
end

function framings.channel.read(wire)
    local stop = 5 + uint_at(wire, 3, 2)
    local frame =
        new_frame(wire, 5, stop, part("channel", wire, 1, 1), part("number", wire, 2, 1), part("length", wire, 3, 2))
    check(frame, stop + 2, crc_8005(slice(wire, 1, stop)))
    -- The one device seen sends zeros in place of a CRC.
    if frame.checksum == "bad" and frame.found == "\0\0" then
        frame.checksum = "none"
    end
    return frame
end
