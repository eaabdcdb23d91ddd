// Runs rounds of work until standard input closes, with a line for each, and then the final check.
const { setTimeout: pause } = require('node:timers/promises');
const { Cluster } = require('ioredis');

// By default ioredis gives a node one second to list the slots, which a busy machine can miss.
const PATIENCE = { slotsRefreshTimeout: 60000, redisOptions: { connectTimeout: 60000 } };

exports.connect = () => new Cluster([{ host: '127.0.0.1', port: Number(process.argv[2]) }], PATIENCE);

// Redis too gives these while a slot moves or a shard changes its primary.
const PASSING = /TRYAGAIN|CLUSTERDOWN|Too many Cluster redirections|non local key|LOADING|Connection is closed/;

exports.retried = async (action) => {
  for (let attempt = 0; ; attempt++) {
    try {
      return await action();
    } catch (error) {
      if (attempt === 600 || !PASSING.test(error.message)) throw error;
      await pause(100);
    }
  }
};

exports.run = async (round, check) => {
  let stopped = false;
  process.stdin.on('end', () => (stopped = true)).resume();
  let rounds = 0;
  while (!stopped) {
    await round(rounds++);
    console.log('round');
    await pause(10);
  }
  await check(rounds);
  process.exit(0);
};
