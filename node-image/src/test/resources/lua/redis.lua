-- One script a line, run in RESP2 and RESP3 with the keys k1 and k2 and the arguments a1 and 2.
return {KEYS[1], KEYS[2], ARGV[1], ARGV[2] + 1, #KEYS, #_G.ARGV}
redis.call('flushall') return redis.call('set', KEYS[1], 1.5)
return {redis.call('get', 'k1'), redis.call('get', 'absent'), redis.call('mget', 'absent', 'k1')}
redis.call('mset', 'a', 2^53, 'b', -7, 'c', 1700000000000, 'd', 0.25) return redis.call('mget', 'a', 'b', 'c', 'd')
return redis.call('incr', 'k1')
return redis.pcall('incr', 'k1')
return {pcall(redis.call, 'incr', 'k1')}
return redis.call('nosuch')
return redis.call('get')
return redis.call()
return redis.call('get', {})
return redis.call('multi')
return redis.call('eval', 'return 1', 0)
return redis.call('keys', 'k*')
redis.call('select', 3) return redis.call('set', 'k2', 'elsewhere')
return redis.call('exists', 'k2')
redis.setresp(3) return {type(redis.call('get', 'absent')), true, false}
redis.setresp(3) redis.call('mset', 'x', 'abc', 'y', 'abd') return redis.call('lcs', 'x', 'y', 'idx').map.len
return redis.setresp(4)
return {{ok = 'fine'}, {double = 2.5}, {big_number = '12345678901234567890'}, {map = {a = 1}}, {set = {b = true}}}
return {verbatim_string = {format = 'txt', string = 'text'}}
return {1, {err = 'INNER no'}, 3}
return {err = 'CODE and text'}
return redis.error_reply('word')
return redis.error_reply('-CODE and text')
return redis.status_reply('fine')
return redis.status_reply()
error({err = 'MINE raised'})
error('plain')
return redis.sha1hex('abc')
return redis.sha1hex()
return redis.set_repl(9)
return redis.log(9, 'text')
created = 1
redis.call = nil
return absent
setmetatable(_G, {})
return +
return {1e300, -1e300, 0/0}
return redis.pcall('xread', 'BLOCK', 0, 'STREAMS', 's', '$')
return {redis.call('xread', 'STREAMS', 's', '0')}
redis.call('hset', 'h', 'f', 'v') redis.call('zadd', 'z', 1.5, 'm') return {redis.call('hgetall', 'h'), redis.call('zrange', 'z', 0, -1, 'withscores')}
redis.setresp(3) redis.call('sadd', 'set', 'm') return {redis.call('hgetall', 'h'), redis.call('zscore', 'z', 'm'), redis.call('smembers', 'set')}
