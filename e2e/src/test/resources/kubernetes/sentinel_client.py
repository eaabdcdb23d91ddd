"""redis-py behind a pipe: `sentinel_client.py NAME HOST...`, then a password line, then one command per line."""
import sys

from redis import RedisError
from redis.sentinel import Sentinel

options = {"password": input(), "socket_timeout": 3, "decode_responses": True}
sentinels = Sentinel([(host, 26379) for host in sys.argv[2:]], sentinel_kwargs=options, **options)
primary = sentinels.master_for(sys.argv[1])
for line in sys.stdin:
    try:
        print("+", primary.execute_command(*line.split()), sep="", flush=True)
    except RedisError as error:
        print("-", repr(error), sep="", flush=True)
