package io.slotwright.node.acl;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.AccessControl;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.pubsub.Channels;
import io.slotwright.node.resp.Args;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** Decides who a client is and whether it may run a command. It must open before any port does. */
public final class Acl implements AccessControl, Feature {
    private static final String PROTECTED =
            "DENIED Redis is running in protected mode because protected mode is enabled and no"
                    + " password is set for the default user. In this mode connections are only accepted from the loopback"
                    + " interface. Set a password with 'requirepass' or an ACL, or, on a network that you trust, set"
                    + " 'protected-mode no'.";

    private final Users users;
    private final DenialLog log;
    private final Setting<Boolean> protectedMode;

    public Acl(Engine engine, Channels channels) {
        users = new Users(engine, channels);
        log = new DenialLog(engine);
        protectedMode = engine.config().bool("protected-mode", !engine.isSentinel());
        engine.hooks().setAccess(this);
    }

    @Override
    public void open() {
        users.loadConfigured();
    }

    public Users users() {
        return users;
    }

    public DenialLog log() {
        return log;
    }

    @Override
    public void reset(Client client) {
        User user = users.defaultUser();
        client.setUser(user.name, user, user.profile.isOpen());
    }

    @Override
    public void authenticate(Client client, String name, Slice password) {
        User user = users.find(name);
        // An unknown name costs as much time as a known one.
        boolean accepted = (user == null ? users.defaultUser() : user).profile.accepts(password.text());
        if (user == null || !accepted) {
            Context context = client.transaction() == null ? Context.TOPLEVEL : Context.MULTI;
            log.add(
                    client,
                    new DenialLog.Subject(
                            new Denial(Denial.Reason.AUTH, "AUTH"),
                            context,
                            Slice.of(name).text(DenialLog.MAX_TEXT_BYTES)));
            throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
        }
        client.setUser(user.name, user, true);
    }

    @Override
    public void check(Client client, Command command, Args args, Context context) {
        if (client.user() instanceof User user && !user.profile.isUnrestricted()) {
            Denial denial = user.profile.check(command, args);
            if (denial != null) {
                log.add(client, new DenialLog.Subject(denial, context, user.name));
                throw new CommandException((context == Context.LUA ? "ERR ACL failure in script: " : "NOPERM ")
                        + denial.summary(user.name));
            }
        }
    }

    @Override
    public boolean hasUser(String name) {
        return users.find(name) != null;
    }

    @Override
    public boolean allows(Client client, Command command, Args args) {
        return !(client.user() instanceof User user) || user.profile.check(command, args) == null;
    }

    @Override
    public boolean mayReadAllKeys(Client client, Command command, Args args) {
        return !(client.user() instanceof User user)
                || user.profile.selectors().stream()
                        .anyMatch(selector -> selector.readsAllKeys() && selector.check(command, args) == null);
    }

    @Override
    public @Nullable String refusal(SocketAddress remote) {
        boolean local =
                !(remote instanceof InetSocketAddress inet) || inet.getAddress().isLoopbackAddress();
        return !local && protectedMode.get() && users.defaultUser().profile.isOpen() ? PROTECTED : null;
    }
}
