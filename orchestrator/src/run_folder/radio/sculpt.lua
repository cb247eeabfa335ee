-- Dissects sculpt's radio.pcapng:  wireshark -X lua_script:sculpt.lua radio.pcapng

local sculpt = Proto("sculpt", "sculpt radio")

local KINDS = {
    [0] = "beacon", "notice", "memory", "pass_back", "claim", "ack", "position", "custom",
    [128] = "bytes", [129] = "text",
}
local FATES = {
    [0] = "delivered", "duplicate", "oversize", "queue_full", "blackout", "partition", "random",
    "distance", "burst", "collision", "crashed", "wall", "channel_busy",
}
local EDITS = { [0] = "add", "remove", "become" }
local HEADER_BYTES, FATE_BYTES, FRAGMENT = 5, 11, 255

local fields = {}
local function declare(make, names)
    for name in names:gmatch("%S+") do
        fields[name] = make("sculpt." .. name, (name:gsub("_", " ")))
    end
end
declare(ProtoField.string, "kind fate text edit box node next heading acknowledges")
declare(ProtoField.double, "latency time oscillator echo_age")
declare(ProtoField.bytes, "payload trail message")
declare(ProtoField.int32, [[
    from to lineage echo_of change start resume resumed step synced_in serial announced has_courier
    hold tick station_bound trail_steps fragment fragments known_change known_start added removed
]])
sculpt.fields = fields

-- Reads a message's numbers in order, and adds each to the tree.
local Reader = {}
Reader.__index = Reader

-- A byte up to 250 is the number. The next three say that 2, 4 or 8 bytes follow.
function Reader:unsigned()
    local first = self.bytes(self.at, 1):uint()
    local size = first <= 250 and 0 or math.floor(2 ^ (first - 250))
    self.last = self.bytes(self.at, 1 + size)
    self.at = self.at + 1 + size
    return size == 0 and first or self.last:range(1):le_uint64():tonumber()
end

function Reader:signed()
    local zigzag = self:unsigned()
    return zigzag % 2 == 0 and zigzag / 2 or -(zigzag + 1) / 2
end

function Reader:add(name, value, is_in_summary)
    self.tree:add(fields[name], self.last, value)
    if is_in_summary then
        table.insert(self.summary, name .. "=" .. tostring(value))
    end
end

function Reader:number(name, is_in_summary) self:add(name, self:unsigned(), is_in_summary) end

function Reader:has() return self:unsigned() == 1 end

function Reader:place(name)
    local x = self:signed()
    self:add(name, string.format("%.0f,%.0f", x, self:signed()), true)
end

function Reader:edit()
    local variant = self:unsigned()
    self:add("edit", EDITS[variant], true)
    if variant < 2 then return self:place("box") end
    self:boxes("added")
    self:boxes("removed")
end

-- Counts the boxes of a set, which is sent as tiles: two coordinates, and a bit for each box.
function Reader:boxes(name)
    local count = 0
    for _ = 1, self:unsigned() do
        self:signed()
        self:signed()
        self:unsigned()
        for bit = self.last:len() > 1 and 8 or 0, 8 * self.last:len() - 1 do
            count = count + self.last:bitfield(bit, 1)
        end
    end
    self:add(name, count, true)
end

function Reader:echo()
    if self:has() then
        self:number("echo_of")
        self:add("echo_age", self:signed() / 1e6)
    end
end

function Reader:version()
    self:number("known_change")
    self:add("resumed", self:unsigned() % 2) -- The other bits only break ties.
    self:number("known_start")
end

function Reader:beacon()
    self:unsigned() -- The sender, again.
    self:add("time", self:signed() / 1e9, true)
    self:number("lineage")
    self:echo()
    self:version()
end

function Reader:notice()
    self:unsigned()
    self:number("change", true)
    self:edit()
    self:number("start", true)
    if self:has() then self:number("resume", true) end
end

-- A custom method's message. Only its address can be read.
function Reader:datagram()
    local address = self:unsigned()
    self:number(address == 2 and "step" or "change", true)
    if address > 0 then self:place("node") end
    if self:unsigned() > 0 then self.tree:add(fields.message, self.bytes(self.at)) end
end

function Reader:unicast()
    local variant = self:unsigned()
    if variant == 3 then
        self:unsigned() -- The sender, again.
        self:number("serial", true)
        self:datagram()
    elseif variant == 0 then
        self:number("change", true)
        self:place("node")
        self:number("trail_steps")
        if self:unsigned() > 0 then self.tree:add(fields.trail, self.bytes(self.at)) end
    else
        self:number("step", true)
        self:place("node")
        self:add("heading", self:has() and "across" or "along", true)
    end
end

function Reader:ack()
    local kind = KINDS[self:unsigned()]
    self:add("acknowledges", kind, true)
    if kind == "custom" then return self:number("serial", true) end
    self:number(kind == "memory" and "change" or "step", true)
    self:place("node")
end

function Reader:station_beacon()
    self:beacon()
    self:number("synced_in")
end

function Reader:log()
    self:unsigned()
    self:version()
    self:number("change", true)
    self:edit()
    self:number("announced")
    self:number("has_courier")
    self:number("start", true)
    self:number("hold", true)
end

function Reader:position()
    self:add("tick", self:signed(), true)
    self:place("node")
    self:place("next")
    self:number("station_bound")
end

function Reader:retreat() table.insert(self.summary, "retreat") end

function Reader:probing_beacon()
    self:beacon()
    if self:has() then self:number("synced_in") end
    self.last, self.at = self.bytes(self.at, 1), self.at + 1 -- A single byte is written as it is.
    self:add("serial", self.last:uint())
    self:place("node")
    self:add("oscillator", self:signed() / 1e6)
    self:echo()
    self:echo()
end

function Reader:fragment()
    self.last = self.bytes(5, 4)
    self:add("fragment", self.bytes(7, 2):uint() + 1, true)
    self:add("fragments", self.bytes(5, 2):uint(), true)
end

local MESSAGES = {
    [0] = Reader.beacon, Reader.notice, Reader.unicast, Reader.ack, Reader.station_beacon, Reader.log,
    Reader.position, Reader.retreat, Reader.probing_beacon, Reader.datagram,
    [FRAGMENT] = Reader.fragment,
}

-- Returns how many robots the frame reached, and how many were in range.
local function dissect_fates(bytes, count, tree)
    local reached, in_range = 0, 0
    for index = 0, count - 1 do
        local entry = bytes(HEADER_BYTES + index * FATE_BYTES, FATE_BYTES)
        local fate = entry:range(2, 1):uint()
        local item = tree:add_le(fields.to, entry:range(0, 2)):append_text(" (" .. FATES[fate] .. ")")
        item:add(fields.fate, entry:range(2, 1), FATES[fate])
        if fate <= 1 then
            item:add(fields.latency, entry:range(3, 8), entry:range(3, 8):le_int64():tonumber() / 1e9)
        end
        reached = reached + (fate == 0 and 1 or 0)
        in_range = in_range + (fate == 1 and 0 or 1)
    end
    return reached, in_range
end

function sculpt.dissector(bytes, packet, root)
    local tree = root:add(sculpt, bytes())
    local kind, count = KINDS[bytes(2, 1):uint()], bytes(3, 2):le_uint()
    tree:add_le(fields.from, bytes(0, 2))
    tree:add(fields.kind, bytes(2, 1), kind)
    local summary, start = { kind }, HEADER_BYTES + count * FATE_BYTES
    if start < bytes:len() then
        local payload = bytes(start):tvb()
        local message = tree:add(fields.payload, payload())
        if kind == "text" then
            message:add(fields.text, payload(), payload():string(ENC_UTF_8))
        elseif kind ~= "bytes" then
            local reader = { bytes = payload, at = 1, tree = message, summary = summary }
            MESSAGES[payload(0, 1):uint()](setmetatable(reader, Reader))
        end
    end
    local reached, in_range = dissect_fates(bytes, count, tree)
    packet.cols.protocol = "sculpt"
    packet.cols.src = "robot " .. bytes(0, 2):le_uint()
    packet.cols.dst = reached .. " of " .. in_range
    packet.cols.info = table.concat(summary, " ")
end

DissectorTable.get("wtap_encap"):add((wtap_encaps or wtap).USER0, sculpt)
