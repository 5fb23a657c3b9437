-- The last part of the script: searching the records, and putting right what an eviction or an earlier release left.
--
--   expired       the lanes of the sweeps whose cancelled points have lost their records

local function id_of(member) return member:sub(-32) end

local function agrees(facts, tests)
  for _, word in ipairs(tests.words) do
    if not facts:find(word, 1, true) then return false end
  end
  for _, range in ipairs(tests.ranges) do
    local _, last = facts:find(range[1], 1, true)
    local value = last and tonumber(facts:match('%S+', last + 1))
    if not value or value < range[2] or value > range[3] then return false end
  end
  return true
end

-- By its line in `results` if it has one, and else by its record. The caller looks at the whole of those that pass.
local function passes(id, line, tests)
  if line then
    return tests.statuses.succeeded and (not tests.owner or line:find(tests.owner_word, 1, true))
      and (not tests.solver_version or line:find(tests.version_word, 1, true)) and agrees(line, tests)
  end
  local status, owner, version, facts = unpack(call('HMGET', 'solve:' .. id, 'status', 'owner', 'solver_version', 'facts'))
  return tests.statuses[status] and (not tests.owner or tests.owner == owner)
    and (not tests.solver_version or tests.solver_version == (version or '1')) and (not facts or agrees(facts, tests))
end

-- Looks at a stretch of a sorted set, until so many members have passed. Gives those, and the last one that it looked
-- at if there may be more.
function operations.sift(command, key, from, to, stretch, wanted, tests)
  local members, found, ids = call(command, key, from, to, 'LIMIT', 0, stretch), {}, {}
  tests, wanted = cjson.decode(tests), tonumber(wanted)
  tests.owner_word = ' owner=' .. (tests.owner or '') .. ' '
  tests.version_word = ' solver_version=' .. (tests.solver_version or '') .. ' '
  for n, member in ipairs(members) do ids[n] = id_of(member) end
  for n, line in ipairs(#ids > 0 and redis.call('HMGET', PREFIX .. 'results', unpack(ids)) or {}) do
    if passes(ids[n], line, tests) then table.insert(found, members[n]) end
    if #found == wanted then return { found } end
  end
  return { found, members[tonumber(stretch)] }
end

-- As JSON, which is read far sooner than so many answers: some fields of each of a stretch of solves of one status.
function operations.rows(status, from, stretch, ...)
  local rows = {}
  for n, member in ipairs(call('ZRANGEBYLEX', 'status:' .. status, from, '+', 'LIMIT', 0, stretch)) do
    rows[n] = { member, unpack(call('HMGET', 'solve:' .. id_of(member), ...)) }
  end
  return #rows > 0 and cjson.encode(rows) or '[]'
end

-- Adds fields to records [id, status, names and values...], unless their status has changed meanwhile.
function operations.annotate(notes)
  for _, note in ipairs(cjson.decode(notes)) do
    if get(note[1], 'status') == note[2] then
      set(note[1], unpack(note, 3))
      describe(note[1])
    end
  end
end

-- Gives a weight to the open solves [id, weight, bytes, seconds] that an earlier release took.
function operations.weigh(solves)
  for _, solve in ipairs(cjson.decode(solves)) do
    local id = solve[1]
    if get(id, 'lane') and not get(id, 'weight') then
      local waits = get(id, 'status') == 'queued' and not is_leased(id)
      leave_line(id)
      set(id, 'weight', solve[2], 'bytes', solve[3], 'seconds', solve[4])
      if waits then enter_line(id) end
    end
  end
end

-- Makes the lines, the leases and the counts agree with the records of open solves. Gives those that have no weight.
function operations.mend(edition)
  if call('GET', 'edition') ~= edition then call('SET', 'edition', edition) end
  for _, lane in ipairs(call('ZRANGE', 'lanes', 0, -1)) do -- where earlier releases, and their workers, look for work
    call('DEL', 'lane:' .. lane, PREFIX .. 'cursors:' .. lane)
  end
  call('DEL', 'lanes', PREFIX .. 'ranks')
  local unweighed, queued, open_lines = {}, {}, {}
  for _, status in ipairs({ 'queued', 'running' }) do
    for _, member in ipairs(call('ZRANGE', 'status:' .. status, 0, -1)) do
      local id = id_of(member)
      local record = call('HMGET', 'solve:' .. id, 'status', 'order', 'owner', 'weight', 'lane')
      if record[1] ~= status or record[2] ~= member then
        call('ZREM', 'status:' .. status, member)
      else
        local line = line_of(record[4] or LIGHT, record[5])
        if not record[4] then table.insert(unweighed, id) end
        if status == 'running' then
          call('ZADD', 'leases', 'NX', 1, id)
        else
          queued[record[3]] = (queued[record[3]] or 0) + 1
          local is_sure = open_lines[line] and call('ZSCORE', 'line:' .. line, id)
          if record[4] and not is_sure and not is_leased(id) then enter_line(id) end
        end
        open_lines[line] = open_lines[line] or (status == 'queued' and not is_leased(id))
      end
    end
  end
  for _, owner in ipairs(call('HKEYS', 'queued')) do queued[owner] = queued[owner] or 0 end
  for owner, count in pairs(queued) do
    if tonumber(call('HGET', 'queued', owner)) ~= count then call('HSET', 'queued', owner, count) end
  end
  if not next(open_lines) then call('DEL', 'used', PREFIX .. 'rested') end -- an idle server bears no grudge
  for _, name in ipairs(call('HKEYS', 'used')) do
    if name:find('^%l+:sweep:') and open_lines[name] == nil then call('HDEL', 'used', name) end
  end
  return unweighed
end

-- Puts records back into the sorted sets. Gives those that have ended and lack the facts by which a listing sifts.
function operations.reindex(ids)
  local lacking = {}
  for _, id in ipairs(cjson.decode(ids)) do
    local status, member, entries, facts = unpack(call('HMGET', 'solve:' .. id, 'status', 'order', 'entries', 'facts'))
    if status then
      call('ZADD', 'status:' .. status, 0, member)
      add_entries(entries or '[]')
      describe(id)
      if not facts and (status == 'succeeded' or status == 'failed' or status == 'cancelled') then table.insert(lacking, id) end
    end
  end
  return lacking
end

-- Takes out of the set of a status those members that have no such record.
function operations.drop_strays(status, members)
  for _, member in ipairs(cjson.decode(members)) do
    local id = id_of(member)
    if get(id, 'status') ~= status or get(id, 'order') ~= member then call('ZREM', 'status:' .. status, member) end
  end
end

-- Forgets those of the solves that were cancelled so many seconds ago.
function operations.expire(ids, seconds)
  for _, id in ipairs(cjson.decode(ids)) do
    if get(id, 'status') == 'cancelled' and now - get(id, 'finished') > tonumber(seconds) then
      local lanes = askers_of(id)
      lanes[get(id, 'lane')] = true
      for lane in pairs(lanes) do
        if is_sweep(lane) then call('SADD', 'expired', lane) end
      end
      forget(id)
    end
  end
end

return operations[ARGV[2]](unpack(ARGV, 3))
