package io.slotwright.node.pubsub;

import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.Clients;
import io.slotwright.node.resp.Reply;
import java.util.Collection;
import java.util.List;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/** A client that caches what it reads, and how it wants to be told of changes. */
final class Tracker {
    /** Which keys it hears of. */
    enum Mode {
        READ,
        OPTIN,
        OPTOUT,
        BCAST
    }

    final Client client;
    final Mode mode;
    final long redirect;
    final boolean noLoop;
    final SortedSet<String> prefixes;

    /** CLIENT CACHING has made an exception for the next command. */
    volatile boolean excepted;

    Tracker(Client client, Mode mode, long redirect, boolean noLoop, SortedSet<String> prefixes) {
        this.client = client;
        this.mode = mode;
        this.redirect = redirect;
        this.noLoop = noLoop;
        this.prefixes = prefixes;
    }

    boolean remembersReads() {
        return switch (mode) {
            case READ -> true;
            case OPTIN -> excepted;
            case OPTOUT -> !excepted;
            case BCAST -> false;
        };
    }

    boolean ignores(Call change) {
        return noLoop && change.client() == client && !change.isDiscarding();
    }

    /** Null stands for every key. */
    void invalidate(Clients clients, @Nullable Collection<String> keys) {
        Client target = redirect == 0 ? client : clients.find(redirect);
        // One that has been told OK to its QUIT is gone, though its loop may not have closed it yet.
        if (target == null || target.has(ClientFlag.CLOSE_AFTER_REPLY)) {
            reportBrokenRedirect();
        } else if (target.protocol() > 2) {
            target.push(reply -> write(reply, List.of("invalidate"), keys));
        } else if (redirect != 0 && target.has(ClientFlag.SUBSCRIBED)) {
            target.push(reply -> write(reply, List.of("message", "__redis__:invalidate"), keys));
        }
    }

    private void reportBrokenRedirect() {
        client.set(ClientFlag.TRACKING_BROKEN, true);
        if (client.protocol() > 2) {
            client.push(reply -> {
                reply.push(2);
                reply.bulk("tracking-redir-broken");
                reply.integer(redirect);
            });
        }
    }

    private static void write(Reply reply, List<String> heading, @Nullable Collection<String> keys) {
        reply.push(heading.size() + 1);
        heading.forEach(reply::bulk);
        if (keys == null) {
            reply.nil();
        } else {
            reply.bulks(keys);
        }
    }
}
