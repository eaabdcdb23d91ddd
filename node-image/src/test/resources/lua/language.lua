-- One script a line. Each must give the same reply, or the same error, as on Redis.
return {tostring(1e15), tostring(1e14), tostring(123456789012345678), tostring(0.1), tostring(1/3), tostring(-1.5e-7), tostring(2^53), tostring(1/0), tostring(-1/0), tostring(3.0)}
return 1700000000000 .. ':' .. 1700000000.25 .. ':' .. 100 / 3 .. ':' .. 2^0.5 .. ':' .. 10^-5
return {tostring(-7 % 3), tostring(7 % -3), tostring(5.5 % 2), tostring(2^31 + 2^31), tostring(2147483647 + 1), tostring(-2147483648 - 1), tostring(65536 * 65536)}
local a, b = -7, 3 return {a % b, -a % -b, a / b, a ^ 2, -a, '10' + 1, '0x10' * 1, ' 5 ' - 1, '1e2' / 1}
return {3.99, -3.99, 1e18, true, false, 'x', {1, {2}}, nil, 'hidden'}
return {#{1, nil, 3}, #{nil, nil}, #'', #{n = 1}, #{1, 2, [3] = 3}, #{[1] = 'a', 'b'}}
local t = {} for i = 10, 1, -1 do t[i] = i end return t
local t = {} for i = 1, 100 do t[i] = i t['k' .. i] = i end for k in pairs(t) do t[k] = nil end return tostring(next(t))
local t, n = {}, 0 for i = 1, 1000 do t[i * 4294967296] = i t[i + 0.5] = i end for k, v in pairs(t) do n = n + v end return n
local t = {} for i = 1, 5000 do t['k' .. i] = i t['k' .. (i - 3)] = nil end local n = 0 for _ in pairs(t) do n = n + 1 end return n
local fs = {} for i = 1, 3 do fs[i] = function() i = i + 1 return i end end return {fs[1](), fs[1](), fs[2](), fs[3]()}
local fs, i = {}, 0 while true do i = i + 1 local j = i fs[i] = function() return j end if i == 3 then break end end local x = 9 return {fs[1](), fs[2](), fs[3]()}
local fs, i = {}, 0 repeat i = i + 1 local j = i * 2 fs[i] = function() return j end until j >= 6 local x = 9 return {fs[1](), fs[2](), fs[3]()}
local fs = {} for k, v in ipairs({'a', 'b'}) do do local w = v .. k fs[k] = function() return w end end local z = 0 end return {fs[1](), fs[2]()}
local function counter() local n = 0 return function() n = n + 1 end, function() return n end end local add, get = counter() add() add() return get()
local f do local x = 1 f = function() return x end end local y = 2 return f()
local f if true then local x = 1 f = function() return x end else f = 0 end local y = 2 return f()
local function f(...) return select('#', ...), ... end return {f(1, nil, 3)}
local function f(a, b, ...) local c, d = ... return {a, b, c, d, (...)} end return f(1, 2, 3, 4, 5)
local function f(...) local t = {...} return #t, table.maxn(t) end return {f(1, nil, 3)}
local function f() return 1, 2, 3 end return {f(), f(), (f())}
local function f() end return {select('#', f()), select('#', (f())), select(-1, 1, 2, 3), select(2, 'a', 'b', 'c')}
local function loop(n) if n == 0 then return 'done' end return loop(n - 1) end return loop(100000)
local function sum(n) if n == 0 then return 0 end return n + sum(n - 1) end return sum(15000)
local function f() return 1 + f() end return f()
local t = setmetatable({}, {}) getmetatable(t).__index = function(t, k) return t[k] end return (pcall(function() return t.x end))
local n = 0 for i = 1, 2, 0.25 do n = n + i end for i = 3, 1, -1 do n = n + i end for i = 1, 0 do n = 0 end for i = '1', '2' do n = n + i end return tostring(n)
for i = 1, 'x' do end
return {1 < 2, 'a' < 'b', 'Z' < 'a', '' < 'a', 1 == '1', 'a' <= 'a', nil == false, 1 and 2, nil or 3, not 0}
return 1 < '2'
return {} < {}
local job return job.id
local job = {} return job.data.id
local job = {} job.data.id = 1
local job = {} job:run()
local job = {} job.run()
local up local function f() return up.x end return f()
local up local function f() return up() end return f()
local n return n + 1
local t = {} return 1 + t.n
return 'x' + 1
local n return 'a' .. n .. 'b'
return 'a' .. {}
local n = 1 return #n
local t = {} t[nil] = 1
local t = {} t[0/0] = 1
return missing
created = 1
error('plain')
error('bare', 0)
error({err = 'CODE custom'})
local function f() error('up', 2) end return {pcall(function() f() end)}
local ok, e = pcall(error, {code = 7}) return e.code
return {xpcall(function() error('x') end, function(e) return 'seen ' .. e end)}
return {xpcall(function() return 1, 2 end, tostring)}
assert(false)
assert(nil, 'why')
return {assert(1, 2, 3)}
local V = {} V.__index = V V.__add = function(a, b) return a.n + b end V.__unm = function() return 'neg' end V.__concat = function(a, b) return 'cat' end V.__call = function(self, x) return x end V.__tostring = function() return 'V' end V.__len = function() return 9 end local v = setmetatable({n = 1}, V) return {v + 1, -v, v .. 'x', 'x' .. 'y' .. v, v(5), tostring(v), #v}
local m = {__eq = function() return true end, __lt = function(a, b) return a.n < b.n end} local a, b = setmetatable({n = 1}, m), setmetatable({n = 2}, m) return {a == b, a ~= b, a < b, a <= b, a > b, rawequal(a, b)}
local log = {} local t = setmetatable({}, {__newindex = log, __index = setmetatable({}, {__index = {deep = 1}})}) t.a = 5 return {log.a, t.deep, rawget(t, 'a') or 'none'}
local t = setmetatable({}, {__metatable = 'locked'}) return {getmetatable(t), pcall(function() setmetatable(t, {}) end)}
return {loadstring('return 1 + ...')(2), select(2, loadstring('return +'))}
local parts, i = {'return ', '4', '2'}, 0 return load(function() i = i + 1 return parts[i] end)()
return {pcall(loadstring('error("inside")'))}
local co = coroutine.create(function(a) local b = coroutine.yield(a + 1) return b * 2 end) local _, x = coroutine.resume(co, 1) local s = coroutine.status(co) local _, y = coroutine.resume(co, 5) return {x, s, y, coroutine.status(co), select(2, coroutine.resume(co))}
local out = {} for v in coroutine.wrap(function() local function walk(n) if n > 0 then walk(n - 1) coroutine.yield(n) end end walk(4) end) do out[#out + 1] = v end return out
return {coroutine.resume(coroutine.create(function() error('boom') end))}
return {coroutine.resume(coroutine.create(function() return pcall(coroutine.yield) end))}
return coroutine.wrap(function() coroutine.yield(redis.call('echo', 'inside')) end)()
local outer outer = coroutine.create(function() return coroutine.wrap(function() return coroutine.status(outer) end)() end) return {coroutine.resume(outer)}
return {'a\tb\65\0c\255', [[raw\n]], [==[a]]b]==], "\-", 0xff, 1e2, .5 * 2, _VERSION}
return +
local = 1
bad script
if true then
return 'open
x = = 1
return (1
