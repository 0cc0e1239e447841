-- Bytes and whole numbers, the same on Lua 5.2 (doubles, no bit operators) and on 5.3 and later.
-- Offsets count from 0 and a stop is exclusive, as in Wireshark. A number that may pass 53 bits is a string of digits.

local bytes = {}

local WORD, TEN_DIGITS = 4294967296, 10000000000

function bytes.at(data, offset)
    return data:byte(offset + 1)
end

function bytes.slice(data, start, stop)
    return data:sub(start + 1, stop)
end

-- Little-endian, of up to six bytes.
function bytes.uint(raw)
    local number = 0
    for index = #raw, 1, -1 do
        number = number * 256 + raw:byte(index)
    end
    return number
end

function bytes.uint_at(data, offset, size)
    return bytes.uint(bytes.slice(data, offset, offset + size))
end

function bytes.word(number)
    return string.char(number % 256, math.floor(number / 256) % 256)
end

function bytes.spell(number)
    return string.format("%.0f", number)
end

-- The digits of a little-endian number; nil if it does not fit in 64 bits.
function bytes.digits(raw)
    if raw:find("[^\0]", 9) then
        return nil
    end
    local high, low = 0, 0
    for index = math.min(#raw, 8), 1, -1 do
        low = low * 256 + raw:byte(index)
        high, low = high * 256 + math.floor(low / TEN_DIGITS), low % TEN_DIGITS
    end
    return high > 0 and string.format("%.0f%010.0f", high, low) or bytes.spell(low)
end

-- The low and the high 32 bits of a number.
function bytes.halves(digits)
    local low, high = 0, 0
    for digit in digits:gmatch("[0-9]") do
        low = low * 10 + tonumber(digit)
        low, high = low % WORD, (high * 10 + math.floor(low / WORD)) % WORD
    end
    return low, high
end

function bytes.bit(number, index)
    return math.floor(number / 2 ^ index) % 2
end

local HEX = {}
for byte = 0, 255 do
    HEX[string.char(byte)] = string.format("%02X", byte)
end

function bytes.hex(raw)
    return (raw:gsub(".", HEX))
end

function bytes.spaced_hex(raw)
    return bytes.hex(raw):gsub("..", "%0 "):sub(1, -2)
end

function bytes.is_letter(byte)
    return byte ~= nil and string.char(byte):find("[A-Za-z]") ~= nil
end

-- The operator is compiled at run time, since Lua 5.2 cannot parse it.
local with_operator = load("return function(left, right) return left ~ right end")
bytes.xor = with_operator and with_operator() or bit32.bxor

function bytes.xor_all(data)
    local total = 0
    for index = 1, #data do
        total = bytes.xor(total, data:byte(index))
    end
    return string.char(total)
end

function bytes.sum16(data)
    local total = 0
    for index = 1, #data do
        total = total + data:byte(index)
    end
    return bytes.word(total)
end

-- Makes a function for a CRC-16 that starts at FFFF, takes the high bit first, and is sent low byte first.
function bytes.crc16(polynomial)
    local xor, steps = bytes.xor, {}
    for byte = 0, 255 do
        local crc = byte * 256
        for _ = 1, 8 do
            crc = crc >= 0x8000 and xor(crc * 2 % 0x10000, polynomial) or crc * 2
        end
        steps[byte] = crc
    end
    return function(data)
        local crc = 0xFFFF
        for index = 1, #data do
            crc = xor(crc % 256 * 256, steps[xor(math.floor(crc / 256), data:byte(index))])
        end
        return bytes.word(crc)
    end
end

return bytes
