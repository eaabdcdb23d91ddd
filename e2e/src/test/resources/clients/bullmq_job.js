// A queue with a worker. Some jobs are delayed, some have a priority, and some fail once.
const assert = require('node:assert');
const { setTimeout: pause } = require('node:timers/promises');
const { Queue, Worker } = require('bullmq');
const { connect, retried, run } = require('./rounds');

const queue = new Queue('{orders}', { connection: connect() });
const worker = new Worker(
  '{orders}',
  async (job) => {
    if (job.data.number % 10 === 0 && job.attemptsMade === 0) throw new Error('fails once');
    return job.data.number * 2;
  },
  // A job whose completion met a moving slot is found stalled and runs again.
  { connection: connect(), concurrency: 4, lockDuration: 5000, stalledInterval: 1000, maxStalledCount: 100, runRetryDelay: 200 },
);
worker.on('error', (error) => console.error(`worker: ${error.message}`));

run(
  (number) => {
    const options = { jobId: `job-${number}`, attempts: 3, delay: number % 7 === 0 ? 50 : 0, priority: number % 3 };
    return retried(() => queue.add('double', { number }, options));
  },
  async (rounds) => {
    for (let waited = 0; (await queue.getCompletedCount()) < rounds; waited++) {
      assert.ok(waited < 1200, `unfinished: ${JSON.stringify(await queue.getJobCounts())}`);
      await pause(100);
    }
    for (let number = 0; number < rounds; number++) {
      assert.strictEqual((await queue.getJob(`job-${number}`)).returnvalue, number * 2);
    }
  },
);
