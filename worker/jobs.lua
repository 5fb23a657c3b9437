-- Every change of a solve's state, each one atomic. Called as: CHANNEL, OPERATION, ARGUMENTS...
--
--   solve:ID      hash, the record; its field `askers` holds, by lane, the owners of further sweeps that wait for it
--   status:S      the solves of one status, by time of submission
--   lanes         the lanes that hold queued solves, the next to be served first
--   lane:L        the queued solves of one lane, by position
--   cursors:L     for each worker, the position that it last took from a sweep's lane
--   leases        running solves, by the time at which their worker counts as lost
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
local function rank(lane) return is_sweep(lane) and SWEEP_RANK + now or now end
local function holds_lease(id, attempt) return get(id, 'status') == 'running' and get(id, 'attempt') == attempt end

-- Replaces the solve's entries [key, score, member] in the indexes for listing and for seeds.
local function set_entries(id, entries)
  for _, entry in ipairs(cjson.decode(get(id, 'entries') or '[]')) do call('ZREM', entry[1], entry[3]) end
  for _, entry in ipairs(cjson.decode(entries)) do call('ZADD', entry[1], entry[2], entry[3]) end
  set(id, 'entries', entries)
end

local function leave_status(id)
  local status = get(id, 'status')
  if not status then return end
  call('ZREM', 'status:' .. status, get(id, 'order'))
  if status == 'running' then call('ZREM', 'leases', id) end
  if status == 'queued' then
    local lane = get(id, 'lane')
    call('HINCRBY', 'queued', get(id, 'owner'), -1)
    call('ZREM', 'lane:' .. lane, id)
    if call('EXISTS', 'lane:' .. lane) == 0 then
      call('ZREM', 'lanes', lane)
      call('DEL', 'cursors:' .. lane)
    end
  end
end

local function move(id, status, ...)
  leave_status(id)
  set(id, 'status', status, ...)
  call('ZADD', 'status:' .. status, 0, get(id, 'order'))
  if status == 'queued' then
    local lane = get(id, 'lane')
    call('HINCRBY', 'queued', get(id, 'owner'), 1)
    call('ZADD', 'lane:' .. lane, get(id, 'position'), id)
    call('ZADD', 'lanes', 'NX', rank(lane), lane)
  else
    redis.call('PUBLISH', channel, id)
  end
end

local function new_record(id, created)
  leave_status(id)
  set_entries(id, '[]')
  call('DEL', 'solve:' .. id)
  set(id, 'created', created, 'order', string.format('%018.6f', created) .. id)
end

local function finish(id, status, ...)
  move(id, status, 'finished', now, ...)
  call('HINCRBY', 'totals', status, 1)
end

local function requeue(id)
  move(id, 'queued')
  call('HDEL', 'solve:' .. id, 'progress', 'started')
end

local function askers_of(id) return cjson.decode(get(id, 'askers') or '{}') end

local function set_asker(id, lane, owner)
  local askers = askers_of(id)
  askers[lane] = owner
  set(id, 'askers', cjson.encode(askers))
end

local function change_lane(id, lane, ...)
  if get(id, 'status') == 'queued' then move(id, 'queued', 'lane', lane, ...) else set(id, 'lane', lane, ...) end
end

-- A worker walks along a sweep, so that it has just solved the neighbour of each point. The first worker starts at
-- one end and the second at the other; any further one, and one whose stretch is done, starts amid what is left.
local function next_in_sweep(lane, worker)
  local key = 'lane:' .. lane
  local last = call('HGET', 'cursors:' .. lane, worker)
  for _, position in ipairs(last and { last + 1, last - 1 } or {}) do
    local id = call('ZRANGEBYSCORE', key, position, position)[1]
    if id then return id end
  end
  local others = call('HLEN', 'cursors:' .. lane) - (last and 1 or 0)
  local place = math.floor(call('ZCARD', key) / 2)
  if others == 0 then place = 0 elseif others == 1 and not last then place = -1 end
  return call('ZRANGE', key, place, place)[1]
end

local operations = {}

-- Queues those of the points [id, request, entries] that are neither under way nor solved. Gives their number, or -1
-- and queues none if that would pass the owner's limit.
function operations.submit(owner, lane, limit, points)
  local fresh, waiting = {}, {}
  for _, point in ipairs(cjson.decode(points)) do
    local status = get(point[1], 'status')
    if status == 'queued' or status == 'running' then
      table.insert(waiting, point[1])
    elseif status ~= 'succeeded' then
      table.insert(fresh, point)
    end
  end
  if #fresh > 0 and (call('HGET', 'queued', owner) or 0) + #fresh > tonumber(limit) then return -1 end
  for place, point in ipairs(fresh) do
    new_record(point[1], now)
    move(point[1], 'queued', 'request', point[2], 'owner', owner, 'lane', lane, 'position', is_sweep(lane) and place or now)
    set_entries(point[1], point[3])
  end
  for _, id in ipairs(waiting) do
    if is_sweep(lane) then
      set_asker(id, lane, owner)
    elseif is_sweep(get(id, 'lane')) then -- asked for on its own, the point no longer waits with its sweep
      change_lane(id, lane, 'position', now)
    end
  end
  return #fresh
end

function operations.renew(id, attempt, seconds, progress)
  if not holds_lease(id, attempt) then return 0 end
  call('ZADD', 'leases', now + seconds, id)
  set(id, 'progress', progress)
  return 1
end

function operations.claim(worker, attempt, seconds)
  local lane = call('ZRANGE', 'lanes', 0, 0)[1]
  if not lane then return false end
  local id = is_sweep(lane) and next_in_sweep(lane, worker) or call('ZRANGE', 'lane:' .. lane, 0, 0)[1]
  if is_sweep(lane) then call('HSET', 'cursors:' .. lane, worker, get(id, 'position')) end
  call('ZADD', 'lanes', rank(lane), lane)
  move(id, 'running', 'attempt', attempt, 'started', now, 'attempts', (get(id, 'attempts') or 0) + 1)
  operations.renew(id, attempt, seconds, 'null')
  return { id, call('HGETALL', 'solve:' .. id) }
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

function operations.reap(max_attempts, error)
  local lost = call('ZRANGEBYSCORE', 'leases', '-inf', now)
  for _, id in ipairs(lost) do
    call('HINCRBY', 'totals', 'lost', 1)
    if tonumber(get(id, 'attempts')) < tonumber(max_attempts) then requeue(id) else finish(id, 'failed', 'error', error) end
  end
  return lost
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

-- The next two act only if the result is still the one that was looked at.
function operations.restamp(id, stamp, new_stamp)
  if get(id, 'status') == 'succeeded' and get(id, 'stamp') == stamp then set(id, 'stamp', new_stamp) end
end

function operations.condemn(id, stamp, error, entries)
  if get(id, 'status') ~= 'succeeded' or get(id, 'stamp') ~= stamp then return end
  move(id, 'failed', 'error', error, 'result', 'null')
  set_entries(id, entries)
  call('HINCRBY', 'totals', 'damaged', 1)
end

return operations[ARGV[2]](unpack(ARGV, 3))
