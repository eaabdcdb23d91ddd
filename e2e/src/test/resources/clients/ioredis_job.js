// A cache with a registered script and a pipeline.
const assert = require('node:assert');
const { connect, retried, run } = require('./rounds');

const cluster = connect();
cluster.defineCommand('remember', {
  numberOfKeys: 2,
  lua: "redis.call('set', KEYS[1], ARGV[1]) return redis.call('sadd', KEYS[2], ARGV[1])",
});

run(
  async (number) => {
    await retried(() => cluster.set(`io:page:${number}`, JSON.stringify({ number }), 'EX', 3600));
    await retried(() => cluster.remember('{orders}:io:last', '{orders}:io:seen', number));
    await retried(async () => {
      const replies = await cluster.pipeline().hset('io:index', number, 1).hexists('io:index', number).exec();
      if (replies[0][0] || replies[1][0]) throw replies[0][0] ?? replies[1][0];
      assert.strictEqual(replies[1][1], 1);
    });
  },
  async (rounds) => {
    for (let number = 0; number < rounds; number++) {
      assert.deepStrictEqual(JSON.parse(await cluster.get(`io:page:${number}`)), { number });
    }
    assert.strictEqual(await cluster.scard('{orders}:io:seen'), rounds);
    assert.strictEqual(await cluster.hlen('io:index'), rounds);
  },
);
