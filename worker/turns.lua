-- Whose turn it is, and on which worker. The first part of the script that jobs.lua and upkeep.lua go on with.
--
-- A lane is a sweep, or one key's single requests. Its light solves wait in one line, and its heavy ones in another.
-- The next turn goes to the key that has used the least of the solver's time, and to that key's line that has.
-- Time is counted in heartbeats, so no clock bears on it. Whoever comes new, or back, starts at the `level` of those
-- who were served last, and so has saved nothing up.
--
--   line:WEIGHT:LANE   the queued solves of a line, by position
--   walks:WEIGHT:LANE  the solves at which the walks along a sweep stand, with their positions
--   lines:WEIGHT:KEY   a key's lines that hold solves, by the seconds that they have used
--   keys               the keys that may have such lines
--   used               seconds, by `key:KEY` and by line; the `level` of keys, and the `level:KEY` of a key's lines
--   rested             for each key, since when it has had no light solve running

local PREFIX = 'lwspectra:'
local LIGHT, HEAVY = 'light', 'heavy'
local BEAT = 0.1 -- seconds, as in lease.py
local START = BEAT / 2 -- what a solve is charged at once, for the part of a beat in which it ends
local LONG = 2 / BEAT -- beats, after which nobody is left to wait for a light solve's end
local OVERSTAY = 8 / BEAT -- and after which it gives the last place up to a light solve that waits
local OVERDUE = 3 -- seconds, after which a key's light solve goes first, however much the key has used
local HEAD_START = { 1, 30 } -- seconds: a single request may be ahead of sweeps by its own length, within these
local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6

local function call(command, key, ...) return redis.call(command, PREFIX .. key, ...) end
local function get(id, field) return call('HGET', 'solve:' .. id, field) end
local function set(id, ...) call('HSET', 'solve:' .. id, ...) end
local function is_sweep(lane) return lane:sub(1, 6) == 'sweep:' end
local function is_leased(id) return call('ZSCORE', 'leases', id) end
local function bytes_of(id) return tonumber(get(id, 'bytes')) or 0 end
local function used(name) return tonumber(call('HGET', 'used', name)) or 0 end
local function line_of(weight, lane) return weight .. ':' .. lane end
local function lines_of(weight, key) return 'lines:' .. weight .. ':' .. key end
local function has_lines(weight, key) return call('EXISTS', lines_of(weight, key)) == 1 end

local function raise(name, seconds)
  if seconds > used(name) then call('HSET', 'used', name, seconds) end
end

-- A solve's weight, its lane, and the key whose time it takes.
local function account(id)
  local weight, lane, owner = unpack(call('HMGET', 'solve:' .. id, 'weight', 'lane', 'owner'))
  return weight or LIGHT, lane, lane and not is_sweep(lane) and lane:sub(#'single:' + 1) or owner
end

local function open_line(weight, lane, key)
  local line, lines = line_of(weight, lane), lines_of(weight, key)
  call('SADD', 'keys', key)
  if call('ZSCORE', lines, line) then return end
  if not has_lines(weight, key) then
    if weight == LIGHT then call('HSET', 'rested', key, now) end
    if not has_lines(weight == LIGHT and HEAVY or LIGHT, key) then raise('key:' .. key, used('level')) end
  end
  -- Single requests go before the sweeps that are level with them, and those in the order in which they came.
  raise(line, used('level:' .. key) + (is_sweep(lane) and START + 1e-6 * call('ZCARD', lines) or 0))
  call('ZADD', lines, used(line), line)
end

local function close_if_empty(weight, line, key)
  if call('EXISTS', 'line:' .. line) == 1 then return end
  call('ZREM', lines_of(weight, key), line)
  call('DEL', 'walks:' .. line)
end

local function enter_line(id)
  local weight, lane, key = account(id)
  call('ZADD', 'line:' .. line_of(weight, lane), get(id, 'position'), id)
  open_line(weight, lane, key)
end

local function leave_line(id)
  local weight, lane, key = account(id)
  local line = line_of(weight, lane)
  if call('ZREM', 'line:' .. line, id) == 1 then close_if_empty(weight, line, key) end
end

local function charge(id, seconds)
  local weight, lane, key = account(id)
  local line = line_of(weight, lane)
  call('HINCRBYFLOAT', 'used', 'key:' .. key, seconds)
  call('ZADD', lines_of(weight, key), 'XX', call('HINCRBYFLOAT', 'used', line, seconds), line)
end

local function rest(id)
  local weight, _, key = account(id)
  if weight == LIGHT then call('HSET', 'rested', key, now) end
end

-- A sweep is walked, so that the neighbour of each point has just been solved. The first walk starts at one end and
-- the second at the other; any further one starts amid what is left. Also gives the walk that this one goes on with.
local function next_in_sweep(line)
  local key, walks = 'line:' .. line, call('HGETALL', 'walks:' .. line)
  for n = 1, #walks, 2 do
    if not is_leased(walks[n]) then
      for _, position in ipairs({ walks[n + 1] + 1, walks[n + 1] - 1 }) do
        local id = call('ZRANGEBYSCORE', key, position, position)[1]
        if id then return id, walks[n] end
      end
      call('HDEL', 'walks:' .. line, walks[n])
    end
  end
  local count = call('HLEN', 'walks:' .. line)
  local place = count == 0 and 0 or count == 1 and -1 or math.floor(call('ZCARD', key) / 2)
  return call('ZRANGE', key, place, place)[1]
end

-- The solve that a key would start next among those of one weight. What has lost its record is dropped on the way.
local function head(weight, key)
  while true do
    local line, seconds = unpack(call('ZRANGE', lines_of(weight, key), 0, 0, 'WITHSCORES'))
    if not line then return nil end
    local found = { key = key, weight = weight, line = line, seconds = tonumber(seconds) }
    found.is_sweep = is_sweep(line:sub(#weight + 2))
    if found.is_sweep then found.id, found.walk = next_in_sweep(line) else found.id = call('ZRANGE', 'line:' .. line, 0, 0)[1] end
    if found.id and get(found.id, 'status') == 'queued' and not is_leased(found.id) then return found end
    if found.id then call('ZREM', 'line:' .. line, found.id) end
    close_if_empty(weight, line, key)
  end
end

-- Adds to each node {name, processes, spare, memory} what it holds. Also gives the keys that have a light solve running.
-- And `nodes.owed` has, for each key, the seconds that its solves are yet expected to take.
local function survey(nodes)
  local by_name, busy, leases = {}, {}, call('ZRANGE', 'leases', 0, -1, 'WITHSCORES')
  nodes.processes, nodes.memory, nodes.owed = 0, 0, {}
  for _, node in ipairs(nodes) do
    node.held, node.heavy, node.brief, node.bytes, node.light_bytes, by_name[node.name] = 0, 0, 0, 0, 0, node
    nodes.processes, nodes.memory = nodes.processes + node.processes, math.max(nodes.memory, node.memory)
  end
  for n = 1, #leases, 2 do
    local id, beats = leases[n], tonumber(leases[n + 1])
    local node = by_name[get(id, 'node')]
    if node then
      local weight, _, key = account(id)
      node.held = node.held + 1
      nodes.owed[key] = (nodes.owed[key] or 0) + math.max((get(id, 'seconds') or 0) - beats * BEAT, 0)
      if weight == HEAVY then
        node.heavy, node.bytes = node.heavy + 1, node.bytes + bytes_of(id)
      else
        node.brief, node.light_bytes = node.brief + (beats < LONG and 1 or 0), node.light_bytes + bytes_of(id)
        busy[key] = busy[key] or beats < OVERSTAY
        if beats < (node.fewest_beats or math.huge) then node.youngest, node.fewest_beats = id, beats end
      end
    end
  end
  return nodes, busy
end

-- The node with the most free processes among those that can start the solve. The spare process takes a light solve
-- when no other is about to be free. A heavy solve that fits nowhere runs on the largest node, with no other beside it.
local function place(nodes, solve, may_take_spare)
  local bytes, best = bytes_of(solve.id), nil
  for _, node in ipairs(nodes) do
    local fits = node.held < node.processes
    if solve.weight == LIGHT then
      fits = fits or (may_take_spare and node.held < node.processes + node.spare and node.brief == 0)
      -- A node's memory leaves room for one light solve beside the heavy ones.
      fits = fits and (node.heavy == 0 or node.brief == 0 or node.bytes + node.light_bytes <= node.memory)
    elseif fits then
      local suits = bytes <= node.memory or node.memory == nodes.memory
      fits = suits and not node.is_reserved and (node.heavy == 0 or node.bytes + bytes <= node.memory)
      node.is_reserved = node.is_reserved or suits -- or smaller ones would pass a large one for ever
    end
    if fits and (not best or node.processes - node.held > best.processes - best.held) then best = node end
  end
  return best
end

local function goes_before(a, b)
  if a.overdue ~= b.overdue then return a.overdue > b.overdue end
  if a.claim ~= b.claim then return a.claim < b.claim end
  if a.key ~= b.key then return a.key < b.key end
  return a.place < b.place
end

-- A key's next light solve and its next heavy one, that first whose line has used less.
local function heads_of(key)
  local light, heavy = head(LIGHT, key), head(HEAVY, key)
  if light and heavy then return heavy.seconds < light.seconds and { heavy, light } or { light, heavy } end
  return { light or heavy }
end

local function heads(nodes, busy)
  local found = {}
  for _, key in ipairs(call('SMEMBERS', 'keys')) do
    local own, spent = heads_of(key), used('key:' .. key)
    local claim = spent + (nodes.owed[key] or 0) -- or one key would fill every process with long solves at once
    local waited = math.abs(now - (call('HGET', 'rested', key) or now))
    local is_overdue = nodes.processes > 1 and not busy[key] and waited > OVERDUE
    if #own == 0 then
      call('SREM', 'keys', key)
    elseif not own[1].is_sweep then
      claim = claim - math.min(math.max(get(own[1].id, 'seconds') or 0, HEAD_START[1]), HEAD_START[2])
    end
    for place, solve in ipairs(own) do
      solve.place, solve.used, solve.claim = place, spent, claim
      solve.overdue = is_overdue and solve.weight == LIGHT and waited or 0
      table.insert(found, solve)
    end
  end
  table.sort(found, goes_before)
  return found
end

-- Takes the next solve out of its line. Gives its id and its node, or nothing if none can start now.
local function next_turn(nodes, busy)
  local is_passing = false -- a heavy solve, which would wait for ever if light ones kept the spare process full too
  for _, solve in ipairs(heads(nodes, busy)) do
    local node = place(nodes, solve, not (is_passing and busy[solve.key]))
    is_passing = is_passing or solve.weight == HEAVY
    if node then
      if solve.walk then call('HDEL', 'walks:' .. solve.line, solve.walk) end
      if solve.is_sweep then call('HSET', 'walks:' .. solve.line, solve.id, get(solve.id, 'position')) end
      call('ZREM', 'line:' .. solve.line, solve.id)
      close_if_empty(solve.weight, solve.line, solve.key)
      if solve.overdue == 0 then raise('level', solve.used) end
      raise('level:' .. solve.key, solve.seconds)
      charge(solve.id, START)
      return solve.id, node.name
    end
  end
end

-- If a light solve waits and no place will soon be free: the solve in a spare process that has proved not to be light.
local function overstayer(nodes)
  local found, is_wanted = nil, false
  for _, key in ipairs(call('SMEMBERS', 'keys')) do is_wanted = is_wanted or has_lines(LIGHT, key) end
  for _, node in ipairs(is_wanted and nodes or {}) do
    if node.youngest and node.fewest_beats < OVERSTAY then return nil end
    if node.youngest and node.spare > 0 and node.held > node.processes and (not found or node.fewest_beats < found.fewest_beats) then
      found = node
    end
  end
  return found and found.youngest
end
