"""A web application's use of redis-py: sessions, a pipeline and a script, until standard input closes.

Prints a line for each finished round, then checks that everything acknowledged is still there.
"""

import sys
import threading
import time

from redis.cluster import RedisCluster
from redis.exceptions import ClusterDownError, ClusterError, TryAgainError
from redis.exceptions import ConnectionError as RedisConnectionError

REMEMBER = "redis.call('set', KEYS[1], ARGV[1]) return redis.call('sadd', KEYS[2], ARGV[1])"


def retried(action):
    """Redis too refuses commands while a slot moves or a shard has no primary."""
    for _ in range(600):
        try:
            return action()
        except (TryAgainError, ClusterDownError, ClusterError, RedisConnectionError):
            time.sleep(0.1)
    return action()


def write_session(client, number):
    pipeline = client.pipeline()
    pipeline.hset(f"py:session:{number}", mapping={"user": number, "theme": "dark"})
    pipeline.expire(f"py:session:{number}", 3600)
    pipeline.zadd("py:recent", {str(number): number})
    pipeline.execute()


def main():
    client = RedisCluster(host="127.0.0.1", port=int(sys.argv[1]), decode_responses=True)
    stop = threading.Event()
    threading.Thread(target=lambda: (sys.stdin.read(), stop.set()), daemon=True).start()
    rounds = 0
    while not stop.wait(0.01):
        retried(lambda: write_session(client, rounds))
        retried(lambda: client.eval(REMEMBER, 2, "{orders}:py:last", "{orders}:py:seen", rounds))
        rounds += 1
        print("round", flush=True)
    for number in range(rounds):
        assert client.hgetall(f"py:session:{number}") == {"user": str(number), "theme": "dark"}, number
    assert client.zcard("py:recent") == rounds
    assert client.scard("{orders}:py:seen") == rounds


main()
