-- Every change of a solve's state, each one atomic. Called as: CHANNEL, OPERATION, ARGUMENTS...
--
--   solve:ID      hash, the record; its field `askers` holds, by lane, the owners of further sweeps that wait for it
--   status:S      the solves of one status, by time of submission
--   lanes         the lanes that hold queued solves, the next to be served first
--   ranks         for each owner, the place in `lanes` that one of their sweeps was last given
--   lane:L        the queued solves of one lane, by position
--   cursors:L     the solves at which the walks along a sweep's lane stand, with their positions
--   leases        the solves that were handed to Celery, each with a count of its worker's heartbeats
--   clock         the time of the latest turn
--   queued        for each owner, the number of queued solves
--   totals        counts for /metrics

local PREFIX = 'lwspectra:'
local SWEEP_RANK = 1e11 -- more than any unix time, so that a sweep's lane comes after all lanes of single requests
local channel = ARGV[1]
local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6

local function call(command, key, ...) return redis.call(command, PREFIX .. key, ...) end
local function get(id, field) return call('HGET', 'solve:' .. id, field) end
local function set(id, ...) call('HSET', 'solve:' .. id, ...) end
local function is_sweep(lane) return lane:sub(1, 6) == 'sweep:' end
local function is_leased(id) return call('ZSCORE', 'leases', id) end
local function holds_lease(id, attempt) return get(id, 'status') == 'running' and get(id, 'attempt') == attempt end

-- The time for all that is put in order. It never steps back, whatever the machine's clock does.
local function turn()
  local time = math.max(now, (call('GET', 'clock') or 0) + 1e-3)
  call('SET', 'clock', time)
  return time
end

-- Sends a lane to the back. A sweep's goes behind its owner's other sweeps, so that many of them earn no more turns.
local function line_up(lane, owner)
  if not is_sweep(lane) then return call('ZADD', 'lanes', turn(), lane) end
  local front = call('ZRANGEBYSCORE', 'lanes', SWEEP_RANK, '+inf', 'WITHSCORES', 'LIMIT', 0, 1)[2]
  if not front then call('DEL', 'ranks') end
  local rank = math.max(front or SWEEP_RANK, call('HGET', 'ranks', owner) or 0) + 1
  call('HSET', 'ranks', owner, rank)
  call('ZADD', 'lanes', rank, lane)
end

local function open_lane(lane, owner)
  if not call('ZSCORE', 'lanes', lane) then line_up(lane, owner) end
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

local function enter_lane(id)
  local lane = get(id, 'lane')
  call('ZADD', 'lane:' .. lane, get(id, 'position'), id)
  open_lane(lane, get(id, 'owner'))
end

local function leave_lane(id)
  local lane = get(id, 'lane')
  if call('ZREM', 'lane:' .. lane, id) == 1 and call('EXISTS', 'lane:' .. lane) == 0 then
    call('ZREM', 'lanes', lane)
    call('DEL', 'cursors:' .. lane)
  end
end

local function leave_status(id)
  local status = get(id, 'status')
  if not status then return end
  call('ZREM', 'status:' .. status, get(id, 'order'))
  call('ZREM', 'leases', id)
  if status == 'queued' then
    call('HINCRBY', 'queued', get(id, 'owner'), -1)
    leave_lane(id)
  end
end

local function move(id, status, ...)
  leave_status(id)
  set(id, 'status', status, ...)
  call('ZADD', 'status:' .. status, 0, get(id, 'order'))
  if status == 'queued' then
    call('HINCRBY', 'queued', get(id, 'owner'), 1)
    enter_lane(id)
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
    leave_lane(id)
    call('ZADD', 'leases', was_leased, id)
  end
end

-- A sweep is walked, so that the neighbour of each point has just been solved. The first walk starts at one end and
-- the second at the other; any further one starts amid what is left.
local function next_in_sweep(lane)
  local key, cursors = 'lane:' .. lane, call('HGETALL', 'cursors:' .. lane)
  for n = 1, #cursors, 2 do
    if not is_leased(cursors[n]) then
      call('HDEL', 'cursors:' .. lane, cursors[n])
      for _, position in ipairs({ cursors[n + 1] + 1, cursors[n + 1] - 1 }) do
        local id = call('ZRANGEBYSCORE', key, position, position)[1]
        if id then return id end
      end
    end
  end
  local walks = call('HLEN', 'cursors:' .. lane)
  local place = walks == 0 and 0 or walks == 1 and -1 or math.floor(call('ZCARD', key) / 2)
  return call('ZRANGE', key, place, place)[1]
end

local operations = {}

-- Queues all those of the points [id, request, entries] that are neither under way nor solved, or none: not past the
-- owner's limit, and not after the deadline, when the sender may have given up and told its user so. All others wait
-- while a script runs, so this one makes few calls for each point.
function operations.submit(owner, lane, limit, deadline, solver_version, points)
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
  local time = turn()
  for place, point in ipairs(fresh) do
    local id, position = point[1], is_sweep(lane) and place or time
    if point.status then forget(id) end
    set(id, 'status', 'queued', 'request', point[2], 'entries', point[3], 'solver_version', solver_version,
      'owner', owner, 'created', now, 'order', order(id, time), 'lane', lane, 'position', position)
    call('ZADD', 'status:queued', 0, order(id, time))
    call('ZADD', 'lane:' .. lane, position, id)
    add_entries(point[3])
  end
  if #fresh > 0 then
    call('HINCRBY', 'queued', owner, #fresh)
    open_lane(lane, owner)
  end
  for _, id in ipairs(waiting) do
    if is_sweep(lane) then
      set_asker(id, lane, owner)
    elseif is_sweep(get(id, 'lane')) then -- asked for on its own, the point no longer waits with its sweep
      change_lane(id, lane, 'position', time)
    end
  end
  return 'taken'
end

-- Takes out of the lanes as many solves as the nodes {name: processes} have free processes, to be sent to Celery.
function operations.offer(nodes)
  nodes = cjson.decode(nodes)
  local free, offered = 0, {}
  for _, processes in pairs(nodes) do free = free + processes end
  for _, id in ipairs(call('ZRANGE', 'leases', 0, -1)) do
    if get(id, 'status') == 'queued' or nodes[get(id, 'node')] then free = free - 1 end
  end
  while #offered < free do
    local lane = call('ZRANGE', 'lanes', 0, 0)[1]
    if not lane then break end
    local id = is_sweep(lane) and next_in_sweep(lane) or call('ZRANGE', 'lane:' .. lane, 0, 0)[1]
    if is_sweep(lane) then call('HSET', 'cursors:' .. lane, id, get(id, 'position')) end
    leave_lane(id)
    if call('ZSCORE', 'lanes', lane) then line_up(lane, get(id, 'owner')) end
    call('ZADD', 'leases', 0, id)
    table.insert(offered, id)
  end
  return offered
end

-- Only a solve that is on offer starts, so a message that comes late or twice does nothing.
function operations.start(id, attempt, node)
  if get(id, 'status') ~= 'queued' or not is_leased(id) then return false end
  move(id, 'running', 'attempt', attempt, 'node', node, 'started', now, 'attempts', (get(id, 'attempts') or 0) + 1)
  call('ZADD', 'leases', 1, id)
  return call('HGETALL', 'solve:' .. id)
end

function operations.renew(id, attempt, progress)
  if not holds_lease(id, attempt) then return 0 end
  call('ZINCRBY', 'leases', 1, id)
  set(id, 'progress', progress)
  return 1
end

function operations.succeed(id, attempt, result, stamp, entries)
  if not holds_lease(id, attempt) then return 0 end
  finish(id, 'succeeded', 'result', result, 'stamp', stamp)
  set_entries(id, entries)
  call('HINCRBYFLOAT', 'totals', 'seconds', cjson.decode(result).seconds)
  return 1
end

function operations.fail(id, attempt, error)
  if holds_lease(id, attempt) then finish(id, 'failed', 'error', error) end
end

-- A worker that is told to stop hands its solve back, and that does not count as an attempt.
function operations.release(id, attempt)
  if not holds_lease(id, attempt) then return end
  set(id, 'attempts', get(id, 'attempts') - 1)
  requeue(id)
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
  requeue(id)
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
  set_entries(id, entries)
end

function operations.condemn(id, status, stamp, entries, error)
  if not is_as_seen(id, status, stamp) then return end
  move(id, 'failed', 'error', error, 'result', 'null')
  set_entries(id, entries)
  if status == 'succeeded' then call('HINCRBY', 'totals', 'damaged', 1) end
end

return operations[ARGV[2]](unpack(ARGV, 3))
