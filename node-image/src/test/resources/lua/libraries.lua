-- One script a line. Each must give the same reply, or the same error, as on Redis.
return {tonumber('0x1F'), tonumber(' 12 '), tonumber('1e3'), tonumber('z', 36), tonumber('ff', 16), tonumber('101', 2), tonumber('1.') , tostring(tonumber('')), tostring(tonumber('1 2')), tostring(tonumber('1f')), tostring(tonumber('9', 8)), tostring(tonumber(false)), tostring(tonumber('inf'))}
return tonumber()
return {unpack({1, 2, 3}, 2)}
return {select('#', unpack({}, 1, 3)), select('#', unpack({1}, 2, 1))}
return unpack({}, 1, 1e7)
return select(0)
return ipairs(nil)
return next({}, 'absent')
return {type(nil), type(1), type(''), type({}), type(type), type(cjson.null), tostring(nil), tostring(true)}
return string.format('%d|%5d|%-5d|%05d|%+d|% d|%.3d|%i|%u', 1, 2, 3, -4, 5, 6, 7, 8.9, 9)
return string.format('%d %d %x %X %#x %o %02x %x %c', 2^53, -2^40, 255, 255, 255, 8, 5, -1, 65)
return string.format('%f|%.2f|%.0f|%.0f|%10.3f|%-10.1f|%010.2f|%.17g|%.20f', 1.5, 2.675, 0.5, 1.5, math.pi, 1, -3.14159, 0.1, 0.1)
return string.format('%e|%.2E|%g|%g|%g|%g|%G|%.3g|%g|%5.1f|%e', 12345.678, 0.00012, 100000, 1000000, 0.0001, 0.00001, 1e-10, 999.9, 0, 1/0, 0)
return string.format('%s|%5s|%-5s|%.2s|%q|%%|%s', 'a', 'b', 'c', 'defg', 'x"\n\0\\', 1.5)
return string.format('%d', 'x')
return string.format('%y', 1)
return string.format('%100d', 1)
return string.format('%s', {})
return {('abc'):upper(), ('ABC\200'):lower(), ('abc'):len(), ('ab'):rep(3), ('ab'):rep(-1), ('abc'):reverse(), string.char(104, 105), ('abc'):byte(1, -1)}
local s = 'hello' return {s:sub(2), s:sub(-3, -2), s:sub(0), s:sub(4, 2), s:sub(-100, 100), s:sub(6), string.sub(12345, 2, 3), select('#', s:byte(10))}
return ('x'):rep({})
return string.rep()
return string.char(256)
return {string.find('a.b', '.', 1, true), string.find('hello', 'l+'), string.find('hello', 'o', -1), string.find('abc', '', 10), string.find('key:12', '(%a+):(%d+)')}
return {tostring(string.find('abc', '^b')), string.find('abc', '^b', 2), string.match('  x ', '^%s*(.-)%s*$'), string.match('a$b', 'a$b'), string.match('abc', '()b()')}
return {string.match('f(a(b)c)d', '%b()'), string.match('THE (quick) fox', '%f[%a]%l+'), string.match('abab', '(ab)%1'), string.match('a-]', '[]a-]+'), string.match('x9_', '[^%d]'), string.match('color', 'colou?r'), string.match('1F', '%x+'), string.match('a,b', '%p'), string.match('a b', '%S+$'), string.match('a\0', '%z')}
local out = {} for k, v in string.gmatch('a=1, b=2', '(%w+)=(%w+)') do out[#out + 1] = k .. v end for w in ('a,,b'):gmatch('[^,]*') do out[#out + 1] = w end return out
return {string.gsub('hello world', '(%w+)', '<%1%0%%>'), string.gsub('abc', '', '-'), string.gsub('aaa', '^a', 'b'), string.gsub('abc', '%w', 'x', 2), string.gsub('abc', 'b*', 'X')}
return {string.gsub('$a $b', '%$(%w)', {a = 1}), string.gsub('abc', '.', function(c) if c ~= 'b' then return c:byte() end end)}
return string.gsub('a', 'a', function() return {} end)
return string.gsub('a', 'a', '%2')
return string.find('a', '[a')
return string.find('a', 'a%')
return string.find('a', '(a')
return string.match('a', 'a)')
local t = {1, 2, 3} table.insert(t, 4) table.insert(t, 1, 0) local a, b = table.remove(t), table.remove(t, 2) return {table.concat(t, ','), a, b, table.getn(t), select('#', table.remove({})), table.concat({1, 2.5, 'x'}, '-', 2, 3)}
return table.concat({1, {}, 3})
table.insert({}, 1, 2, 3)
local t = {5, 2, 9, 1, 7} table.sort(t) local u = {'b', 'c', 'a'} table.sort(u, function(a, b) return a > b end) return {t, u}
local n = 0 table.foreachi({1, 2}, function(i, v) n = n + v end) table.foreach({a = 4}, function(k, v) n = n + v end) return n
return {math.floor(-1.5), math.ceil(1.2), math.max(1, 3, 2), math.min('4', 5), math.abs(-2), math.fmod(-7, 3), math.pow(2, 10), math.sqrt(16), math.ldexp(1, 4), tostring(math.huge), tostring(math.log(10)), math.log10(1000), tostring(math.frexp(10)), select(2, math.frexp(10)), math.modf(-3.5), math.floor(1700000000123.5)}
math.randomseed(42) return {tostring(math.random()), math.random(100), math.random(5, 9)}
return math.random(0)
return math.floor('x')
return {bit.tobit(0xffffffff), bit.tobit(2^40 + 5), bit.bnot(0), bit.band(0xff, 0x0f, 7), bit.bor(1, 2), bit.bxor(5, 3), bit.lshift(1, 31), bit.rshift(-1, 28), bit.arshift(-256, 4), bit.rol(0x12345678, 8), bit.ror(1, 1), bit.bswap(0x12345678), bit.tohex(255), bit.tohex(255, -4)}
return {struct.pack('>HhIbB', 1, -2, 3, -4, 5), struct.pack('<i3lfd', -2, 2^40, 1.5, 0.1), struct.pack('sc2c0x', 'ab', 'cde', 'fg'), struct.pack('!4bi', 1, 2), struct.size('!8bd'), struct.size('bi2')}
return {struct.unpack('>hI2Bc0s', '\255\254\255\254\2abcd\0')}
return {struct.unpack('Lc0', struct.pack('Lc0', 3, 'abc'))}
return {tostring(struct.unpack('<d', 'x' .. struct.pack('<d', 0.1), 2)), tostring(struct.unpack('L', string.rep('\255', 8)))}
return struct.unpack('i', 'ab')
return struct.pack('y', 1)
return cjson.encode({1, 2.5, 'a"\\/\n\1\127\200', true, false, cjson.null, {}, {k = {1}}, 1e15, 123456789012345678})
return {cjson.encode({[1] = 1, [3] = 3}), cjson.encode({[1.5] = 1}), cjson.encode('x'), cjson.encode(nil)}
return cjson.encode({[100] = 1})
return cjson.encode({type})
return cjson.encode(0/0)
local t = {} t[1] = t return cjson.encode(t)
local json = cjson.new() json.encode_number_precision(3) json.encode_sparse_array(true) return {json.encode(math.pi), json.encode({[100] = 1}), cjson.encode(math.pi)}
local v = cjson.decode(' {"a":[1,-2.5e1,null,true],"s":"\\u00e9\\ud83d\\ude00\\n\\/","o":{}} ') return {v.a[1], v.a[2], v.a[3] == cjson.null, v.a[4], v.s, type(v.o)}
return cjson.decode('{"a":1,}')
return cjson.decode('[1 2]')
return cjson.decode('{"a" 1}')
return cjson.decode('"open')
return cjson.decode('nope')
return cjson.decode('')
return cjson.decode('1 1')
return cjson.decode('"\\ud83d"')
return cjson.decode(string.rep('[', 1001))
return {cmsgpack.pack(0, 127, 128, 256, 65536, 2^32, -1, -32, -33, -128, -129, -32769, -2^31 - 1, 1.5, 0.1, 1/0, true, nil), cmsgpack.pack({}, {1, 2}, {a = 1}, {[2] = 1}, string.rep('x', 32), string.rep('x', 256))}
return {cmsgpack.unpack(cmsgpack.pack({1, {2, 'x'}}, -70000, 2^40, 'y'))}
local t = cmsgpack.unpack('\148\1\192\192\4') return {t[1], tostring(t[2]), t[4]}
local s = cmsgpack.pack(1, 2, 3) return {{cmsgpack.unpack_one(s, 1)}, {cmsgpack.unpack_limit(s, 5)}}
return cmsgpack.unpack('\221\255\255\255\255')
return cmsgpack.unpack('\193')
return cmsgpack.unpack_one('\1', 5)
return {redis.sha1hex('abc'), redis.status_reply('FINE'), redis.error_reply('CODE text'), redis.error_reply('-lonely'), redis.LOG_WARNING, redis.REPL_ALL, redis.replicate_commands()}
return {redis.call('set', 'n', 1700000000123), redis.call('get', 'n'), redis.call('incrby', 'n', 2), redis.call('mget', 'n', 'absent'), redis.call('echo', 0.5)}
redis.call('set', 's', 'text') return redis.call('incr', 's')
redis.call('set', 's', 'text') return {redis.pcall('incr', 's').err, pcall(redis.call, 'incr', 's')}
return redis.call('get')
return redis.call('nosuch')
return redis.call()
return redis.call('multi')
return redis.call('echo', {})
redis.setresp(3) return {tostring(redis.call('get', 'absent'))}
return {{double = 1.5}, {map = {k = 1}}, {set = {m = true}}, {big_number = '12'}, {verbatim_string = {format = 'txt', string = 'v'}}, {ok = 'a\r\nb'}}
redis.setresp(4)
redis.log(9, 'x')
return {type(rawget(_G, 'os')), type(rawget(_G, 'io')), type(rawget(_G, 'require')), type(rawget(_G, 'debug')), type(rawget(_G, 'luajava')), type(rawget(_G, 'dofile'))}
string.rep = nil
rawset(_G, 'x', 1)
setmetatable(_G, nil)
