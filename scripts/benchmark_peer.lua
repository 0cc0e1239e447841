-- The benchmark's peer: a minimal Shtrih dissector with a dozen fields, and no pairing, names or diagnosis.
local peer = Proto("peer", "Minimal Shtrih dissector")
local fields = {
  start = ProtoField.uint8("peer.start", "Start"),
  length = ProtoField.uint8("peer.length", "Length"),
  command = ProtoField.uint8("peer.command", "Command"),
  error = ProtoField.uint8("peer.error", "Error"),
  password = ProtoField.uint32("peer.password", "Password"),
  plu = ProtoField.uint16("peer.plu", "PLU"),
  code = ProtoField.uint32("peer.code", "Goods code"),
  name1 = ProtoField.string("peer.name1", "Name, line 1"),
  name2 = ProtoField.string("peer.name2", "Name, line 2"),
  price = ProtoField.uint32("peer.price", "Price"),
  flags = ProtoField.uint16("peer.flags", "Flags"),
  mode = ProtoField.uint8("peer.mode", "Mode"),
}
peer.fields = fields

function peer.dissector(data, packet, root)
  packet.cols.protocol = "PEER"
  local tree, size = root:add(peer, data()), data:len()
  tree:add(fields.start, data(0, 1))
  if size < 4 then return end
  local command = data(2, 1):uint()
  tree:add(fields.length, data(1, 1))
  tree:add(fields.command, data(2, 1))
  if command == 0x57 and size > 80 then
    tree:add_le(fields.password, data(3, 4))
    tree:add_le(fields.plu, data(7, 2))
    tree:add_le(fields.code, data(9, 4))
    tree:add(fields.name1, data(13, 28))
    tree:add(fields.name2, data(41, 28))
    tree:add_le(fields.price, data(69, 4))
  elseif command == 0x10 and size > 16 then
    tree:add(fields.error, data(3, 1))
    tree:add_le(fields.flags, data(5, 2))
    tree:add(fields.mode, data(7, 1))
  elseif command == 0xFF and size > 34 then
    tree:add_le(fields.password, data(4, 4))
    tree:add_le(fields.price, data(15, 4))
  elseif size >= 8 then
    tree:add_le(fields.password, data(3, 4))
  else
    tree:add(fields.error, data(3, 1))
  end
end

DissectorTable.get("udp.port"):add(1111, peer)
DissectorTable.get("rtacser.data"):add_for_decode_as(peer)
