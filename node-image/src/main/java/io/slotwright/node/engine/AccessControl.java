package io.slotwright.node.engine;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.Args;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** Who a client is and what it may do. It keeps its own record of the user in {@link Client#setUser}. */
public interface AccessControl {
    /** Everyone is the default user and may do anything. */
    AccessControl OPEN = new AccessControl() {
        @Override
        public void reset(Client client) {
            client.setUser("default", this, true);
        }

        @Override
        public void authenticate(Client client, String user, Slice password) {
            if (!user.equals("default")) {
                throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
            }
        }

        @Override
        public void check(Client client, Command command, Args args, Context context) {}
    };

    /** Where a refused command came from, for the ACL log. */
    enum Context {
        TOPLEVEL,
        MULTI,
        LUA
    }

    /** For a new connection, and on RESET: the default user, authenticated only if that needs no password. */
    void reset(Client client);

    /** For HELLO. Throws WRONGPASS. */
    void authenticate(Client client, String user, Slice password);

    /** Throws NOPERM. Called for every command of an authenticated client, so the common case must be quick. */
    void check(Client client, Command command, Args args, Context context);

    default boolean hasUser(String name) {
        return name.equals("default");
    }

    /** As {@link #check}, but it only answers, and logs nothing. */
    default boolean allows(Client client, Command command, Args args) {
        return true;
    }

    /** For the patterns of SORT, which can reach any key. */
    default boolean mayReadAllKeys(Client client, Command command, Args args) {
        return true;
    }

    /** The error for a connection that protected mode turns away, or null. */
    default @Nullable String refusal(SocketAddress remote) {
        return null;
    }
}
