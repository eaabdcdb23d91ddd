package io.slotwright.operator.link;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import redis.clients.jedis.CommandArguments;
import redis.clients.jedis.Connection;
import redis.clients.jedis.JedisSocketFactory;
import redis.clients.jedis.exceptions.JedisConnectionException;

/**
 * One RESP2 connection to a node, for one thread. A command is a list of words: a {@code byte[]} goes as it is, anything
 * else as text. Failures are Jedis's exceptions.
 */
public final class NodeLink implements AutoCloseable {
    private final Address address;
    private final Connection connection;

    NodeLink(Address address, JedisSocketFactory sockets) {
        this.address = address;
        connection = new Connection(sockets);
        connection.connect();
    }

    public Address address() {
        return address;
    }

    /** Runs a command, and throws if the node refuses it. */
    public Reply call(Object... words) {
        return callAll(List.of(List.of(words))).getFirst();
    }

    /** Pipelines the commands, and throws if the node refuses any. All of them are still run. */
    public List<Reply> callAll(List<? extends List<?>> commands) {
        List<Reply> replies = tryAll(commands);
        replies.forEach(Reply::orThrow);
        return replies;
    }

    /** Pipelines the commands. A refusal is a reply like any other. */
    public List<Reply> tryAll(List<? extends List<?>> commands) {
        for (List<?> words : commands) {
            CommandArguments arguments = new CommandArguments(() -> bytes(words.getFirst()));
            words.stream().skip(1).forEach(word -> arguments.add(bytes(word)));
            connection.sendCommand(arguments);
        }
        return connection.getMany(commands.size()).stream().map(Reply::new).toList();
    }

    private static byte[] bytes(Object word) {
        return word instanceof byte[] raw ? raw : word.toString().getBytes(UTF_8);
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (JedisConnectionException alreadyBroken) {
            // Jedis closes the socket even so, and every reply that mattered has been read.
        }
    }
}
