-- Wireshark dissector for the formats that hoplab defines. `hoplab dissector` writes this file out.
-- Put it in Wireshark's personal Lua plugins folder, or load it with -X lua_script:hoplab.lua.
--
-- An address field NAME holds IPv4, and NAME6 holds IPv6.

local ip, ipv6 = Dissector.get("ip"), Dissector.get("ipv6")
-- Addresses sort by family first. Their text would not tell, because it can be a resolved name.
local last_ipv4 = Address.ip("255.255.255.255")
local TOO_SHORT = {}

-- Kinds of field. Each takes a label.

local function number(size, label, display)
  return { size = size, label = label, display = display or base.DEC }
end

local function address(label) return { label = label } end

-- flags takes {mask, name, label} for each bit.
local function flags(size, ...)
  return { size = size, label = "Flags", display = base.HEX, bits = { ... } }
end

local function has(value, mask) return math.floor(value / mask) % 2 == 1 end

-- A Reader takes a message's fields in order, and adds each to the tree and to the Info column.

local Reader = {}
Reader.__index = Reader

function Reader:left() return self.tvb:len() - self.at end

function Reader:take(size)
  if size > self:left() then error(TOO_SHORT) end
  self.at = self.at + size
  return self.tvb(self.at - size, size)
end

function Reader:say(word) self.words[#self.words + 1] = word end

function Reader:reserved(size) self.tree:add(self.fields.reserved, self:take(size)) end

-- type reads the first byte, and returns the message's name.
function Reader:type()
  local range = self:take(1)
  self.tree:add(self.fields.type, range)
  local value = self.format.shares_byte and range:bitfield(0, 4) or range:uint()
  local name = self.format.types[value]
  if not name then error({ reason = "Unknown message type " .. value }) end
  if self.format.shares_byte then self.at = self.at - 1 end
  self:say(name)
  return name
end

function Reader:flags(name)
  name = name or "flags"
  local spec = self.format.fields[name]
  local range = self:take(spec.size)
  local item = self.tree:add(self.fields[name], range)
  for _, bit in ipairs(spec.bits) do
    item:add(self.fields["flags." .. bit[2]], range)
    if has(range:uint(), bit[1]) then self:say("[" .. bit[2] .. "]") end
  end
end

-- quiet reads a field that the Info column leaves out. It returns the value, or nil for the address of nobody.
function Reader:quiet(name)
  local size = self.format.fields[name].size
  if size then
    local range = self:take(size)
    self.tree:add(self.fields[name], range)
    return range:uint()
  end
  local range = self:take(self.address_size)
  local item = self.tree:add(self.fields[self.address_size == 4 and name or name .. "6"], range)
  local hex = range:bytes():tohex()
  if hex == "0A4D0000" or hex == "FD686C00000000000000000000000000" then
    item:append_text(" (none)")
    return nil
  end
  return tostring(self.address_size == 4 and range:ipv4() or range:ipv6())
end

function Reader:read(...)
  for _, name in ipairs({ ... }) do
    local value = self:quiet(name)
    if value then self:say(name .. "=" .. value) end
  end
end

-- list reads addresses to the end of the message.
function Reader:list(name)
  local values = {}
  while self:left() > 0 do values[#values + 1] = self:quiet(name) end
  if #values > 0 then self:say(name .. "=" .. table.concat(values, ",")) end
end

-- packet leaves the rest of the message to IP.
function Reader:packet()
  self.tree:set_len(self.at)
  self.inner = self:take(math.max(self:left(), 1))
end

local function declare_fields(format)
  local prefix = format.filter .. "."
  local fields = { reserved = ProtoField.bytes(prefix .. "reserved", "Reserved") }
  fields.type = ProtoField.uint8(prefix .. "type", "Type", base.DEC, format.types, format.shares_byte and 0xf0 or nil)
  for name, spec in pairs(format.fields) do
    if spec.size then
      local mask = name == "flags" and format.shares_byte and 0x0f or nil
      fields[name] = ProtoField["uint" .. 8 * spec.size](prefix .. name, spec.label, spec.display, nil, mask)
    else
      fields[name] = ProtoField.ipv4(prefix .. name, spec.label)
      fields[name .. "6"] = ProtoField.ipv6(prefix .. name .. "6", spec.label)
    end
    for _, bit in ipairs(spec.bits or {}) do
      fields["flags." .. bit[2]] = ProtoField.bool(prefix .. "flags." .. bit[2], bit[3], 8 * spec.size, nil, bit[1])
    end
  end
  return fields
end

local function define(format)
  local proto = Proto(format.filter, format.name .. " (hoplab)")
  local fields = declare_fields(format)
  local malformed = ProtoExpert.new(format.filter .. ".malformed", "Malformed message", expert.group.MALFORMED, expert.severity.ERROR)
  proto.fields, proto.experts = fields, { malformed }

  function proto.dissector(tvb, pinfo, root)
    local r = setmetatable({
      format = format, fields = fields, tvb = tvb, at = 0, words = {}, tree = root:add(proto, tvb()),
      address_size = pinfo.net_src <= last_ipv4 and 4 or 16,
    }, Reader)
    local ok, failure = pcall(format.read, r)
    if not ok and type(failure) ~= "table" then error(failure, 0) end
    if not ok or r:left() > 0 then
      r.tree:add_proto_expert_info(malformed, ok and "Bytes follow the message" or failure.reason or "The message is cut short")
      r:say("[Malformed]")
    end
    local summary = table.concat(r.words, " ")
    r.tree:append_text(", " .. summary)
    if r.inner then
      (r.inner:bitfield(0, 4) == 6 and ipv6 or ip):call(r.inner:tvb(), pinfo, root)
      summary = summary .. " | " .. tostring(pinfo.cols.info)
    end
    pinfo.cols.protocol:set(format.name)
    pinfo.cols.info:set(summary)
    return tvb:len()
  end
  DissectorTable.get("udp.port"):add(format.port, proto)
end

-- The stream of a MulticastSession's own sources. Its sequence number is in the IP header.

local stream = Proto("hoplab", "Stream (hoplab)")
local stream_seq = ProtoField.uint16("hoplab.seq", "Sequence number")
local stream_payload = ProtoField.bytes("hoplab.payload", "Payload")
stream.fields = { stream_seq, stream_payload }
local ipv4_id, ipv6_id = Field.new("ip.id"), Field.new("ipv6.opt.smf_dpd.ident")

function stream.dissector(tvb, pinfo, root)
  local tree = root:add(stream, tvb())
  local ids = { (pinfo.net_src <= last_ipv4 and ipv4_id or ipv6_id)() }
  local summary, innermost = "Data", ids[#ids]
  if innermost and innermost.len == 2 then
    tree:add(stream_seq, innermost.range:uint()):set_generated()
    summary = summary .. " seq=" .. innermost.range:uint()
  end
  tree:add(stream_payload, tvb())
  pinfo.cols.protocol:set("Stream")
  pinfo.cols.info:set(summary .. " len=" .. tvb:len())
  return tvb:len()
end
DissectorTable.get("udp.port"):add(6460, stream)

-- The protocols. Each page under docs/protocols says what the fields mean.

define {
  name = "CellularAssisted", filter = "cellassist", port = 6461, shares_byte = true,
  types = { "Instr_MQuery", "Instr_MConn", "Inf_No-Route", "Inf_NOH", "MQuery", "MConn", "MReply", "MRepair", "MAck", "MTL", "Inf_Loss" },
  fields = {
    flags = flags(1, { 8, "refresh", "Refresh" }, { 4, "leave", "Leave" }, { 2, "idle", "Idle" }, { 1, "crowded", "Crowded" }),
    ttl = number(1, "TTL"), noh = number(1, "Number of hops"), seq = number(2, "Sequence number"),
    lost = number(1, "Share lost, in 255ths"),
    group = address("Group"), origin = address("Origin"), gateway = address("Gateway"),
    last_seq = number(2, "Last packet's number"), last_source = address("Last packet's source"),
  },
  read = function(r)
    local kind = r:type()
    r:flags()
    r:read(kind:find("^Instr") and "ttl" or kind == "Inf_Loss" and "lost" or "noh", "seq")
    r:quiet("group")
    if kind == "MConn" or kind == "MReply" or kind == "MRepair" then r:read("origin") end
    if kind == "MQuery" or kind == "MReply" or kind == "MRepair" then r:read("gateway") end
    if kind == "MRepair" then
      r:read("last_seq")
      r:reserved(2)
      r:read("last_source")
    end
  end,
}

define {
  name = "MRDC", filter = "mrdc", port = 6462,
  types = { "CA", "RAR", "RAA", "JI", "Leave", "HandOver", "Dismiss" },
  fields = {
    ttl = number(1, "TTL"), reference = number(2, "Reference"), group = address("Group"), core = address("Core"),
    origin = address("Origin"), target = address("Target"), id = number(2, "ID"),
    bound = number(4, "Bound", base.HEX), rank = number(4, "Rank", base.HEX),
  },
  read = function(r)
    local kind = r:type()
    r:read("ttl", "reference")
    r:quiet("group")
    r:read("core", "origin", "target")
    r:quiet("id")
    if kind == "RAR" or kind == "RAA" then r:quiet("bound") end
    if kind == "RAA" then r:say(string.format("rank=%.4g", r:quiet("rank") / 0x10000)) end
  end,
}

local homrp_tails = {
  JOIN_REQUEST = { "level" },
  JOIN_REPLY = { "relays", "requester", list = "ancestor" },
  JOIN_CONFIRM = { "parent" },
  TREE_CONSOLIDATION = { list = "ancestor" },
  DISJOIN_REQ = { unranked = true, list = "child" },
  DISJOIN_RELAY_REQ = { "leaver", list = "ancestor" },
  DISJOIN_RELAY_REP = { "parent" },
  DISJOIN_ACK = { unranked = true },
}

define {
  name = "HOMRP", filter = "homrp", port = 6463,
  types = {
    "JOIN_REQUEST", "JOIN_REPLY", "JOIN_CONFIRM", "TREE_CONSOLIDATION",
    "DISJOIN_REQ", "DISJOIN_RELAY_REQ", "DISJOIN_RELAY_REP", "DISJOIN_ACK",
  },
  fields = {
    flags = flags(1, { 1, "orphan", "Orphan" }, { 2, "mrn", "Holds a tunnel to another tree" }),
    seq = number(2, "Sequence number"), group = address("Group"),
    tree = number(1, "Tree ID"), distance = number(1, "Distance"), epoch = number(2, "Epoch"),
    root = address("Root"), core = address("Core"), level = number(1, "Level of flooding"), relays = number(1, "Relay nodes"),
    requester = address("Requester"), parent = address("Parent"), leaver = address("Leaving member"),
    ancestor = address("Ancestor"), child = address("Child"),
  },
  read = function(r)
    local tail = homrp_tails[r:type()]
    r:flags()
    r:quiet("seq")
    r:quiet("group")
    r.address_size = 4 -- Terminals have their IPv4 addresses, whatever the group's family.
    if not tail.unranked then r:read("tree", "distance", "epoch", "root", "core") end
    for _, name in ipairs(tail) do r:read(name) end
    if tail.list then r:list(tail.list) end
  end,
}

define {
  name = "ODMRP", filter = "odmrp", port = 6464,
  types = { "JoinQuery", "JoinReply", "Unreachable" },
  fields = {
    flags = flags(2, { 0x8000, "r", "Acknowledgement requested" }, { 0x4000, "f", "Forwarding group" }),
    ttl = number(1, "TTL"), hops = number(1, "Hop count"), count = number(1, "Entries"), seq = number(4, "Sequence number"),
    group = address("Group"), source = address("Source"), previous_hop = address("Previous hop"), next_hop = address("Next hop"),
  },
  read = function(r)
    if r:type() == "JoinQuery" then
      r:reserved(1)
      r:read("ttl", "hops")
      r:quiet("group")
      r:read("seq", "source")
      r:quiet("previous_hop")
      if r:left() > 0 then r:packet() end
      return
    end
    local count = r:quiet("count")
    r:flags()
    r:quiet("group")
    r:quiet("previous_hop")
    r:quiet("seq")
    for _ = 1, count do r:read("source", "next_hop") end
  end,
}

define {
  name = "AMRoute", filter = "amroute", port = 6465,
  types = { "JOIN-REQ", "JOIN-ACK", "JOIN-NAK", "TREE-CREATE", "TREE-CREATE-NAK" },
  fields = {
    version = number(1, "Version"), seq = number(1, "Sequence number"), initial_ttl = number(1, "Initial TTL"),
    source = address("Source"), group = address("Group"), path_vector = number(4, "Path vector", base.HEX),
  },
  read = function(r)
    r:quiet("version")
    local kind = r:type()
    r:read("seq", "initial_ttl", "source")
    r:quiet("group")
    if kind == "TREE-CREATE" then r:quiet("path_vector") end
  end,
}

local function read_maodv_extension(r)
  local extension = r:quiet("extension")
  r:quiet("length")
  if extension == 3 then
    r:read("leader")
    r:quiet("previous_hop")
  elseif extension == 4 then
    r:read("distance")
  elseif extension == 5 then
    r:read("distance", "leader")
  else
    error({ reason = "Unknown extension " .. extension })
  end
end

define {
  name = "MAODV", filter = "maodv", port = 6470,
  types = { "RREQ", "RREP", [4] = "MACT", [5] = "GRPH" },
  fields = {
    rreq_flags = flags(2, { 0x8000, "join", "Join" }, { 0x4000, "repair", "Join two trees" }),
    rrep_flags = flags(2, { 0x8000, "repaired", "Joins two trees" }),
    mact_flags = flags(2, { 0x8000, "graft", "Join" }, { 0x4000, "prune", "Prune" }, { 0x2000, "lead", "Group leader" },
      { 0x1000, "update", "New distance" }, { 0x0800, "reboot", "Reboot" }),
    grph_flags = flags(2, { 0x8000, "new_leader", "Update" }, { 0x4000, "off_tree", "Has left the tree" }),
    hops = number(1, "Hop count"), id = number(4, "Request ID"), seq = number(4, "Group sequence number"),
    origin_seq = number(4, "Origin's sequence number"), lifetime = number(4, "Lifetime in ms"),
    extension = number(1, "Extension"), length = number(1, "Length"), distance = number(2, "Hops from the leader"),
    group = address("Group"), origin = address("Origin"), leader = address("Group leader"), previous_hop = address("Previous hop"),
    neighbour = address("Sender of the Hello"), upstream = address("Its upstream neighbour"), hello_seq = number(4, "Its sequence number"),
  },
  read = function(r)
    local kind = r:type()
    r:flags(kind:lower() .. "_flags")
    r:read("hops")
    if kind == "RREQ" then
      r:quiet("id")
      r:quiet("group")
      r:read("seq", "origin")
      r:quiet("origin_seq")
    elseif kind == "RREP" and r:left() > 0 and r.tvb(r.at, 1):uint() ~= 0xff and r.tvb(r.at, 1):bitfield(0, 4) ~= 0xe then
      r:say("Hello")
      r:quiet("neighbour")
      r:quiet("hello_seq")
      r:read("upstream")
      r:quiet("lifetime")
    elseif kind == "RREP" then
      r:quiet("group")
      r:read("seq", "origin")
      r:quiet("lifetime")
    elseif kind == "MACT" then
      r:quiet("group")
      r:quiet("origin")
      r:quiet("origin_seq")
    else
      r:read("leader")
      r:quiet("group")
      r:read("seq")
    end
    if r:left() > 0 then read_maodv_extension(r) end
  end,
}

define {
  name = "MoSReM", filter = "mosrem", port = 6466,
  types = { "RqM", "RpM", "eBNM", "rBNM", "Rm_IN", "Rm_OUT", "BindingUpdate", "BindingAck", "Announcement", "Data", "Tunnel" },
  fields = {
    flags = flags(1, { 0x80, "s", "S" }, { 0x40, "r", "R" }, { 0x20, "leave", "Leave" }, { 0x10, "handoff", "Smooth hand-off" },
      { 0x08, "keep", "Keeps the old router" }, { 0x04, "predicted", "Predicted move" }),
    unserved = number(2, "Time since the last packet, ms"),
    subject = address("Subject"), group = address("Group"), root = address("Root"), peer = address("Peer"),
    receiver = address("Receiver"),
  },
  read = function(r)
    local kind = r:type()
    r:flags()
    if kind == "Rm_IN" then r:read("unserved") else r:reserved(2) end
    r:read("subject")
    if kind == "Data" or kind == "Tunnel" then return r:packet() end
    r:quiet("group")
    r:read("root", "peer", "receiver")
  end,
}

define {
  name = "Roaming", filter = "roaming", port = 6468,
  types = { "Advertisement" },
  fields = { reach = number(2, "Reach") },
  read = function(r)
    r:type()
    r:reserved(1)
    r:read("reach")
  end,
}

define {
  name = "HomeAgent", filter = "homeagent", port = 6469,
  types = { "Registration", "Reply", "Tunnel", "ReverseTunnel" },
  fields = {
    flags = flags(1, { 0x80, "member", "On record as a member" }), id = number(2, "Identification"),
    mobile = address("Mobile host"), home = address("Home agent"), care_of = address("Care-of address"),
    kept = address("Second care-of address"), lifetime = number(2, "Lifetime"),
  },
  read = function(r)
    local kind = r:type()
    r:flags()
    r:quiet("id")
    r:read("mobile", "home")
    if kind == "Tunnel" or kind == "ReverseTunnel" then return r:packet() end
    r:read("care_of", "kept", "lifetime")
  end,
}

define {
  name = "PrefixMesh", filter = "prefixmesh", port = 6467,
  types = { [24] = "GW_INFO", [129] = "MCAST_RREQ", [130] = "MCAST_RREP" },
  fields = {
    flags = flags(1, { 0x80, "gateway", "Towards a gateway" }, { 0x40, "prune", "Prune" }),
    prefix_length = number(1, "Prefix length"), distance = number(1, "Distance"), info_seq = number(2, "Sequence number"),
    hops = number(1, "Hops from the nearest root"), depth = number(1, "Hops from the source"), seq = number(4, "Sequence number"),
    group = address("Group"), source = address("Source"), gateway = address("Gateway"), towards = address("Towards"),
  },
  read = function(r)
    local kind = r:type()
    if kind == "GW_INFO" then
      r:reserved(3)
      r:quiet("prefix_length")
      local distance = r:quiet("distance")
      r:say(distance == 255 and "withdrawn" or "distance=" .. distance)
      r:read("info_seq", "gateway")
    elseif kind == "MCAST_RREQ" then
      r:read("hops", "depth")
      r:reserved(1)
      r:read("seq")
      r:quiet("group")
      r:read("source", "gateway")
    else
      r:flags()
      r:reserved(2)
      r:quiet("group")
      r:read("towards")
    end
  end,
}
