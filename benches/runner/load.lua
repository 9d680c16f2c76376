-- For wrk: sends the requests of a file in turn, and counts the replies that are not 2xx.
-- Each line is a path to GET, or a path, a space and a body to POST.

local requests, last, threads = {}, 0, {}
refused = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(arguments)
  local json = { ["Content-Type"] = "application/json", Host = wrk.headers.Host }
  for line in io.lines(arguments[1]) do
    local path, body = line:match("^(%S+) (.+)$")
    table.insert(requests, body and wrk.format("POST", path, json, body) or wrk.format("GET", line))
  end
  -- Where the warm-up has been, the caches are warmer than they would be in service.
  last = math.floor(#requests * tonumber(arguments[2]))
  io.write("ready\n")
  io.flush()
end

function request()
  last = last % #requests + 1
  return requests[last]
end

function response(status)
  if status < 200 or status > 299 then
    refused = refused + 1
  end
end

function done(summary)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout
  for _, thread in ipairs(threads) do
    failed = failed + thread:get("refused")
  end
  io.write(string.format("%d %d %d\n", summary.requests, summary.duration, failed))
end
