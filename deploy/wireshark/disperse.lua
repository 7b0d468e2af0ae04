-- A Wireshark dissector for a swarm's four ports; `dissect`, beside this file, loads it.
--
-- It cuts TCP streams into the frames of ZMTP 3 (ZeroMQ's RFC 23 and 37), and hands each message to
-- Wireshark's protobuf dissector, which reads proto/*.proto. So it names no message's fields.

local disperse = Proto("disperse", "Disperse")
local record_entry = Proto("disperse_entry", "Disperse record entry")
local protobuf = Dissector.get("protobuf")
local tcp_ports = DissectorTable.get("tcp.port")

local fields = {
    socket = ProtoField.string("disperse.socket", "Socket"),
    version = ProtoField.string("disperse.version", "ZMTP version"),
    mechanism = ProtoField.string("disperse.mechanism", "Mechanism"),
    flags = ProtoField.uint8("disperse.flags", "Flags", base.HEX),
    size = ProtoField.uint32("disperse.size", "Size"),
    command = ProtoField.string("disperse.command", "Command"),
    topic = ProtoField.uint32("disperse.topic", "Topic"),
    encrypted = ProtoField.bytes("disperse.encrypted", "Encrypted"),
}
disperse.fields = fields
disperse.prefs.port = Pref.uint("First port", 7400,
    "The swarm's first port, for connections that began before the capture. 0 is none.")

local GREETING_BYTES, SIGNATURE_BYTES, SIGNATURE = 64, 10, "^\255........\127"
local MORE, LONG, COMMAND = 7, 6, 5 -- bits of a frame's flags, from the left
local LONGEST_VALUE, LONGEST_SUMMARISED = 60, 16384 -- in bytes, for the Info column

-- By the offset of its port: the message that each socket takes in, and the one that it gives out.
local SOCKETS = {
    [0] = { name = "control", takes = "wire.FromRobot", gives = "wire.ToRobot" },
    [1] = { name = "publish", takes = "wire.FromRobot" },
    [2] = { name = "listen", gives = "wire.Bundle" },
    [3] = { name = "observe", takes = "record.Request", gives = "record.Reply" },
}

---- Which socket a connection leads to

local connections = {} -- each is the coordinator's port, and that port's entry in SOCKETS
local tcp_stream = Field.new("tcp.stream")

function disperse.init()
    connections = {}
end

local function connection_by_preference(pinfo)
    for _, port in ipairs({ pinfo.dst_port, pinfo.src_port }) do
        local socket = disperse.prefs.port > 0 and SOCKETS[port - disperse.prefs.port]
        if socket then return { port = port, socket = socket } end
    end
end

-- A connection's first message gives it away: a topic, a token before a Speech or before anything
-- else, or a Request's version.
local function connection_by_message(pinfo, body, more)
    local offset = more and #body == 4 and 2
        or body:find("^\10\16") and (body:byte(19) == 42 and 1 or 0)
        or body:find("^\8\1") and 3
    return offset and { port = more and pinfo.src_port or pinfo.dst_port, socket = SOCKETS[offset] }
end

local function find_connection(pinfo, body, more)
    local stream = tcp_stream().value
    connections[stream] = connections[stream] or connection_by_preference(pinfo)
        or connection_by_message(pinfo, body, more)
    return connections[stream]
end

---- Messages

local message_names = Field.new("protobuf.message.name")

-- "robot=3 memory=1,0 crowds=[2]": the fields of one type that follow the latest message's start.
-- Messages and bytes are only counted.
local function list_fields(type_name, subject)
    local names, values, prefix = {}, {}, "pbf." .. subject .. "."
    for _, field in ipairs({ all_field_infos() }) do
        if field.name == "protobuf.message.name" and field.value == type_name then
            names, values = {}, {}
        elseif field.name:sub(1, #prefix) == prefix then
            local name = field.name:sub(#prefix + 1)
            if not values[name] then names[#names + 1], values[name] = name, {} end
            values[name].counted = field.type == ftypes.BYTES
            table.insert(values[name], (field.display:gsub("^(%u+) %(%d+%)$", "%1")))
        end
    end
    for i, name in ipairs(names) do
        local all = values[name]
        local text = all.counted and "[" .. #all .. "]" or table.concat(all, ",")
        names[i] = " " .. name .. "=" .. (#text > LONGEST_VALUE
            and text:sub(1, LONGEST_VALUE):gsub("[\192-\255][\128-\191]*$", "") .. "..." or text)
    end
    return table.concat(names)
end

-- Of the message that was just dissected. All but a Bundle are envelopes round what matters.
local function summarise(type_name, size)
    local subject, seen = type_name, { message_names() }
    for i, name in ipairs(seen) do
        if name.value == type_name and type_name ~= "wire.Bundle" then
            subject = (seen[i + 1] or name).value
        end
    end
    return subject:match("[^.]*$") .. (size > LONGEST_SUMMARISED and (" of %d bytes"):format(size)
        or list_fields(type_name, subject))
end

-- False if the message is malformed, which the protobuf dissector has then noted in the tree.
local function call_protobuf(type_name, tvb, pinfo, tree)
    pinfo.private.pb_msg_type = "message," .. type_name
    return (pcall(protobuf.call, protobuf, tvb, pinfo, tree))
end

function record_entry.dissector(tvb, pinfo, tree)
    call_protobuf("record.Entry", tvb, pinfo, tree)
end
DissectorTable.get("protobuf_field"):add("record.Batch.entries", record_entry)

---- ZMTP. Each of these adds to the tree, and returns its words for the Info column.

local function dissect_greeting(range, tree)
    local version = range:range(10, 1):uint() .. "." .. range:range(11, 1):uint()
    local mechanism = range:range(12, 20):string():match("^[%w_.+-]*")
    tree:add(fields.version, range:range(10, 2), version)
    tree:add(fields.mechanism, range:range(12, 20), mechanism)
    return ("Greeting ZMTP %s %s"):format(version, mechanism == "NULL" and "without keys"
        or mechanism == "CURVE" and "CURVE (encrypted)" or mechanism)
end

local function dissect_topic(verb, range, tree)
    if range:len() ~= 4 then return verb end
    tree:add(fields.topic, range)
    return verb .. " " .. (range:uint() == 0 and "everyone" or "robot " .. range:uint())
end

local function dissect_command(body, tree)
    local raw = body:raw()
    local name = raw:sub(2, 1 + raw:byte()):match("^%a+")
    if not name then return "Malformed command" end
    tree:add(fields.command, body:range(0, 1 + #name), name)
    if (name == "SUBSCRIBE" or name == "CANCEL") and #raw > 1 + #name then
        return dissect_topic(name, body:range(1 + #name), tree)
    end
    local socket_type = name == "READY" and raw:match("\11Socket%-Type....(%u+)")
    return socket_type and name .. " " .. socket_type or name
end

local function dissect_message(body, more, pinfo, tree)
    local first = body:range(0, 1):uint()
    -- ZMTP 3.0 subscribes by a message. No protobuf message starts with these bytes.
    if not more and first <= 1 then
        local verb = first == 1 and "SUBSCRIBE" or "CANCEL"
        return body:len() > 1 and dissect_topic(verb, body:range(1), tree) or verb
    end
    local connection = find_connection(pinfo, body:raw(), more)
    if not connection then return "Not a message of Disperse" end
    local socket = connection.socket
    tree:add(fields.socket, socket.name):set_generated()
    if more then return dissect_topic("To", body, tree) end
    local type_name = socket[pinfo.dst_port == connection.port and "takes" or "gives"]
    if not type_name then return "Not a message of Disperse" end
    if not call_protobuf(type_name, body:tvb(), pinfo, tree) then return "Malformed message" end
    return summarise(type_name, body:len())
end

local function dissect_frame(range, head_bytes, pinfo, tree)
    local flags = range:range(0, 1)
    tree:add(fields.flags, flags)
    tree:add(fields.size, range:range(1, head_bytes - 1), range:len() - head_bytes)
    if range:len() == head_bytes then -- A probe's echo has no field that is not 0.
        local connection = find_connection(pinfo, "")
        return connection and connection.socket.name == "listen" and "Bundle" or "Empty frame"
    end
    local body = range:range(head_bytes)
    if body:raw():find("^\7MESSAGE") then
        tree:add(fields.encrypted, body)
        return ("Encrypted (CURVE), %d bytes"):format(body:len())
    end
    if flags:bitfield(COMMAND) == 1 then return dissect_command(body, tree) end
    return dissect_message(body, flags:bitfield(MORE) == 1, pinfo, tree)
end

-- The size of the greeting or frame that `rest` starts with, as far as that can be told yet, and
-- of a frame's head. Nothing, if it is the middle of a frame whose start was not captured.
local function measure(rest)
    local flags = rest:range(0, 1)
    if flags:uint() == 255 then
        local may_be = rest:len() < SIGNATURE_BYTES or rest:raw():find(SIGNATURE)
        return may_be and GREETING_BYTES or nil
    end
    if flags:uint() > 7 then return nil end
    local head_bytes = flags:bitfield(LONG) == 1 and 9 or 2
    if rest:len() < head_bytes then return head_bytes end
    local size = rest:range(1, head_bytes - 1):uint64():tonumber()
    return size < 2 ^ 30 and head_bytes + math.floor(size) or nil, head_bytes
end

function disperse.dissector(tvb, pinfo, root)
    local said, offset = {}, 0
    while offset < tvb:len() do
        local rest = tvb:range(offset)
        local size, head_bytes = measure(rest)
        if not size or (size > rest:len() and tvb:len() < tvb:reported_len()) then
            root:add(disperse, rest)
            said[#said + 1] = "Part of a frame that was not captured whole"
            break
        elseif size > rest:len() then
            pinfo.desegment_offset, pinfo.desegment_len = offset, size - rest:len()
            break
        end
        local range = rest:range(0, size)
        local tree = root:add(disperse, range)
        said[#said + 1] = head_bytes and dissect_frame(range, head_bytes, pinfo, tree)
            or dissect_greeting(range, tree)
        tree:append_text(", " .. said[#said])
        offset = offset + size
    end
    if #said > 0 then
        -- TCP calls again for the frames that follow a reassembled one in its last segment.
        local before = pinfo.private.disperse_info
        pinfo.private.disperse_info = (before and before .. "; " or "") .. table.concat(said, "; ")
        pinfo.cols.protocol:set("Disperse")
        pinfo.cols.info:clear_fence()
        pinfo.cols.info:set(pinfo.private.disperse_info)
    end
    return tvb:len()
end

---- Which connections are taken

-- Wireshark has a ZMTP dissector from 4.4 on, and keeps the ports that the user has given to it.
local function is_given_to_zmtp(port)
    return tostring(tcp_ports:get_dissector(port)):upper():find("ZMTP") ~= nil
end

disperse:register_heuristic("tcp", function(tvb, pinfo, root)
    local greets = tvb:len() >= SIGNATURE_BYTES and tvb:raw(0, SIGNATURE_BYTES):find(SIGNATURE)
    if not (greets or connection_by_preference(pinfo)) or is_given_to_zmtp(pinfo.src_port)
        or is_given_to_zmtp(pinfo.dst_port) then
        return false
    end
    pinfo.conversation = disperse
    disperse.dissector(tvb, pinfo, root)
    return true
end)
