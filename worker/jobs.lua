-- Every change of a solve's state, each one atomic. Called as: CHANNEL, OPERATION, ARGUMENTS...
-- It follows turns.lua, which decides whose turn it is, and is followed by upkeep.lua.
--
--   solve:ID      hash, the record; its field `askers` holds, by lane, the owners of further sweeps that wait for it
--   status:S      the solves of one status, by time of submission
--   leases        the solves that were handed to Celery, each with a count of its worker's heartbeats
--   clock         the time of the latest submission
--   queued        for each owner, the number of queued solves
--   edition       that of the API; only workers of the same are handed solves
--   results       the facts of each solve that has succeeded, which a listing reads a thousand at a time
--   totals        counts for /metrics

local channel = ARGV[1]

local function holds_lease(id, attempt) return get(id, 'status') == 'running' and get(id, 'attempt') == attempt end

-- The time for all that is put in order. It never steps back, whatever the machine's clock does.
local function turn()
  local time = math.max(now, (call('GET', 'clock') or 0) + 1e-3)
  call('SET', 'clock', time)
  return time
end

local function order(id, time) return string.format('%018.6f', time) .. id end

-- A solve's entries [key, score, member] stand in the indexes for listing and for seeds.
local function add_entries(entries)
  for _, entry in ipairs(cjson.decode(entries)) do call('ZADD', entry[1], entry[2], entry[3]) end
end

local function set_entries(id, entries)
  for _, entry in ipairs(cjson.decode(get(id, 'entries') or '[]')) do call('ZREM', entry[1], entry[3]) end
  add_entries(entries)
  set(id, 'entries', entries)
end

local function leave_status(id)
  local status = get(id, 'status')
  if status == 'running' then rest(id) end
  call('ZREM', 'leases', id)
  if not status then return end
  if status == 'succeeded' then call('HDEL', 'results', id) end
  call('ZREM', 'status:' .. status, get(id, 'order'))
  if status == 'queued' then
    call('HINCRBY', 'queued', get(id, 'owner'), -1)
    leave_line(id)
  end
end

local function describe(id)
  local status, facts, owner, version = unpack(call('HMGET', 'solve:' .. id, 'status', 'facts', 'owner', 'solver_version'))
  if status ~= 'succeeded' or not facts then return call('HDEL', 'results', id) end
  local line = facts .. 'owner=' .. owner .. ' solver_version=' .. (version or '1') .. ' '
  if call('HGET', 'results', id) ~= line then call('HSET', 'results', id, line) end
end

local function move(id, status, ...)
  leave_status(id)
  set(id, 'status', status, ...)
  call('ZADD', 'status:' .. status, 0, get(id, 'order'))
  if status == 'succeeded' then describe(id) end
  if status == 'queued' then
    call('HINCRBY', 'queued', get(id, 'owner'), 1)
    enter_line(id)
  else
    redis.call('PUBLISH', channel, id)
  end
end

local function forget(id)
  leave_status(id)
  set_entries(id, '[]')
  call('DEL', 'solve:' .. id)
end

local function new_record(id, created)
  forget(id)
  set(id, 'created', created, 'order', order(id, created))
end

local function finish(id, status, ...)
  move(id, status, 'finished', now, ...)
  call('HINCRBY', 'totals', status, 1)
end

local function requeue(id)
  move(id, 'queued')
  call('HDEL', 'solve:' .. id, 'progress', 'started', 'node')
end

-- Back to the queue, with no attempt counted.
local function hand_back(id)
  if get(id, 'status') == 'running' then set(id, 'attempts', get(id, 'attempts') - 1) end
  requeue(id)
end

local function askers_of(id) return cjson.decode(get(id, 'askers') or '{}') end

local function set_asker(id, lane, owner)
  local askers = askers_of(id)
  askers[lane] = owner
  set(id, 'askers', cjson.encode(askers))
end

local function change_lane(id, lane, ...)
  local was_leased = is_leased(id)
  if get(id, 'status') == 'queued' then move(id, 'queued', 'lane', lane, ...) else set(id, 'lane', lane, ...) end
  if was_leased then
    leave_line(id)
    call('ZADD', 'leases', was_leased, id)
  end
end

local operations = {}

-- Queues all those of the points [id, request, entries, facts, weight, bytes, seconds] that are neither under way nor
-- solved, or none: not past the owner's limit, and not after the deadline, when the sender may have given up.
-- All others wait while a script runs, so this one makes few calls for each point.
function operations.submit(owner, lane, limit, deadline, solver_version, edition, points)
  if now > tonumber(deadline) then return 'late' end
  local fresh, waiting = {}, {}
  for _, point in ipairs(cjson.decode(points)) do
    point.status = get(point[1], 'status')
    if point.status == 'queued' or point.status == 'running' then
      table.insert(waiting, point[1])
    elseif point.status ~= 'succeeded' then
      table.insert(fresh, point)
    end
  end
  if #fresh > 0 and (call('HGET', 'queued', owner) or 0) + #fresh > tonumber(limit) then return 'full' end
  local time, weights = turn(), {}
  call('SET', 'edition', edition)
  call('SREM', 'expired', lane)
  for place, point in ipairs(fresh) do
    local id, position, weight = point[1], is_sweep(lane) and place or time, point[5]
    if point.status then forget(id) end
    set(id, 'status', 'queued', 'request', point[2], 'entries', point[3], 'facts', point[4], 'weight', weight,
      'bytes', point[6], 'seconds', point[7], 'solver_version', solver_version, 'owner', owner, 'created', now,
      'order', order(id, time), 'lane', lane, 'position', position)
    call('ZADD', 'status:queued', 0, order(id, time))
    call('ZADD', 'line:' .. line_of(weight, lane), position, id)
    add_entries(point[3])
    weights[weight] = true
  end
  if #fresh > 0 then call('HINCRBY', 'queued', owner, #fresh) end
  for weight in pairs(weights) do open_line(weight, lane, owner) end
  for _, id in ipairs(waiting) do
    if is_sweep(lane) then
      set_asker(id, lane, owner)
    elseif is_sweep(get(id, 'lane')) then -- asked for on its own, the point no longer waits with its sweep
      set_asker(id, get(id, 'lane'), get(id, 'owner'))
      change_lane(id, lane, 'position', time)
    end
  end
  return 'taken'
end

-- Takes out of the lines all that the nodes can start now. Gives pairs [id, node], to be sent to Celery.
function operations.offer(edition, announced)
  if call('GET', 'edition') ~= edition then return {} end
  local nodes, busy = survey(cjson.decode(announced))
  local offered = {}
  while true do
    local id, node = next_turn(nodes, busy)
    if id then
      set(id, 'node', node)
      call('ZADD', 'leases', 0, id)
      table.insert(offered, { id, node })
    else
      id = overstayer(nodes)
      if not id then return offered end
      set(id, 'weight', HEAVY)
      hand_back(id)
    end
    nodes, busy = survey(cjson.decode(announced))
  end
end

local function is_on_offer(id, node) return get(id, 'status') == 'queued' and is_leased(id) and get(id, 'node') == node end

-- Only a solve that is on offer to this node starts, so a message that comes late or twice does nothing.
function operations.start(id, attempt, node)
  if not is_on_offer(id, node) then return false end
  move(id, 'running', 'attempt', attempt, 'started', now, 'attempts', (get(id, 'attempts') or 0) + 1)
  call('ZADD', 'leases', 1, id)
  return call('HGETALL', 'solve:' .. id)
end

function operations.decline(id, node)
  if is_on_offer(id, node) then requeue(id) end
end

function operations.renew(id, attempt, progress)
  if not holds_lease(id, attempt) then return 0 end
  call('ZINCRBY', 'leases', 1, id)
  set(id, 'progress', progress)
  charge(id, BEAT)
  return 1
end

function operations.succeed(id, attempt, result, stamp, entries, facts)
  if not holds_lease(id, attempt) then return 0 end
  finish(id, 'succeeded', 'result', result, 'stamp', stamp, 'facts', facts)
  set_entries(id, entries)
  call('HINCRBYFLOAT', 'totals', 'seconds', cjson.decode(result).seconds)
  return 1
end

function operations.fail(id, attempt, error)
  if holds_lease(id, attempt) then finish(id, 'failed', 'error', error) end
end

function operations.release(id, attempt)
  if holds_lease(id, attempt) then hand_back(id) end
end

-- For a worker that was told to stop.
function operations.release_all(node)
  for _, id in ipairs(call('ZRANGE', 'leases', 0, -1)) do
    if get(id, 'node') == node then hand_back(id) end
  end
end

function operations.lose(id, attempt, max_attempts, error)
  if not holds_lease(id, attempt) then return 0 end
  call('HINCRBY', 'totals', 'lost', 1)
  if tonumber(get(id, 'attempts')) < tonumber(max_attempts) then requeue(id) else finish(id, 'failed', 'error', error) end
  return 1
end

-- Ends a lease whose count of heartbeats has stood still. An offer that no worker took up costs no attempt.
function operations.reap(id, beats, max_attempts, error)
  if tonumber(is_leased(id)) ~= tonumber(beats) then return 0 end
  if get(id, 'status') == 'running' then return operations.lose(id, get(id, 'attempt'), max_attempts, error) end
  if get(id, 'status') == 'queued' then requeue(id) else call('ZREM', 'leases', id) end
  return 0
end

-- A sweep gives up its claim on a solve. True if that leaves nobody who waits for it.
local function withdraw(id, lane)
  set_asker(id, lane, nil)
  if get(id, 'lane') ~= lane then return false end
  local heir, owner = next(askers_of(id))
  if heir then change_lane(id, heir, 'owner', owner) end
  return not heir
end

-- With a sweep's lane, spares the solves that were also asked for on their own or by another sweep.
function operations.cancel(ids, lane, error)
  local count = 0
  for _, id in ipairs(cjson.decode(ids)) do
    local status = get(id, 'status')
    if (status == 'queued' or status == 'running') and (lane == '' or withdraw(id, lane)) then
      finish(id, 'cancelled', 'error', error)
      count = count + 1
    end
  end
  return count
end

function operations.delete(id)
  new_record(id, now)
  move(id, 'deleted')
end

-- Records what the store holds, unless the broker knows the solve already.
function operations.restore(id, status, created, entries, ...)
  if get(id, 'status') then return end
  new_record(id, created)
  move(id, status, ...)
  set_entries(id, entries)
end

-- The two verdicts on a stored result hold only if the record is still the one that was looked at.
local function is_as_seen(id, status, stamp) return get(id, 'status') == status and (get(id, 'stamp') or '') == stamp end

function operations.confirm(id, status, stamp, entries, ...)
  if not is_as_seen(id, status, stamp) then return end
  move(id, 'succeeded', 'error', 'null', ...)
  call('HDEL', 'solve:' .. id, 'size')
  set_entries(id, entries)
end

function operations.condemn(id, status, stamp, entries, facts, error)
  if not is_as_seen(id, status, stamp) then return end
  move(id, 'failed', 'error', error, 'result', 'null', 'facts', facts)
  set_entries(id, entries)
  if status == 'succeeded' then call('HINCRBY', 'totals', 'damaged', 1) end
end
