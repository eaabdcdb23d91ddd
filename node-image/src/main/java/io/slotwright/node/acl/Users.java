package io.slotwright.node.acl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.DurableFiles;
import io.slotwright.node.base.Log;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.ConfigException;
import io.slotwright.node.config.Directive;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.pubsub.Channels;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every user, and the ways in which they change. Reads take no lock. */
public final class Users {
    static final String DEFAULT = "default";

    /** The channels that a new selector starts with. */
    private enum ChannelDefault {
        RESETCHANNELS,
        ALLCHANNELS
    }

    private final Engine engine;
    private final Channels channels;
    private final Setting<ChannelDefault> channelDefault;
    private final Setting<String> password;
    private final Setting<String> file;
    private final List<Directive> configured;
    private final Map<String, User> byName = new ConcurrentSkipListMap<>();
    private final User defaultUser;

    Users(Engine engine, Channels channels) {
        this.channels = channels;
        this.engine = engine;
        Config config = engine.config();
        channelDefault = config.choice("acl-pubsub-default", ChannelDefault.RESETCHANNELS);
        password = config.text("requirepass", "").secret();
        file = config.text("aclfile", "").fixed();
        configured = config.directives("user");
        if (!configured.isEmpty() && !file.get().isEmpty()) {
            throw configured.getFirst().error("users are declared either here or in the aclfile, not in both");
        }
        defaultUser = new User(DEFAULT, blank());
        byName.put(DEFAULT, defaultUser);
        password.onChange(unused -> set(DEFAULT, passwordRules(), null));
        config.rewrites("user", this::configLines);
    }

    /** Once every command is declared. */
    void loadConfigured() {
        replaceAll(file.get().isEmpty() ? configured : UserLines.read(path()), null);
    }

    private Profile blank() {
        return new Profile(() -> {
            Selector selector = new Selector(new CommandRules(engine.commands()));
            selector.apply(Formats.spell(channelDefault.get()));
            return selector;
        });
    }

    private List<String> passwordRules() {
        return password.get().isEmpty() ? List.of("nopass") : List.of("resetpass", ">" + password.get());
    }

    /** Unlike in Redis, requirepass still holds when an ACL file does not name the default user. */
    private Profile implicitDefault() {
        return blank().with(List.of("on", "~*", "&*", "+@all")).with(passwordRules());
    }

    User defaultUser() {
        return defaultUser;
    }

    @Nullable
    User find(String name) {
        return byName.get(name);
    }

    public @Nullable Profile profile(String name) {
        User user = byName.get(name);
        return user == null ? null : user.profile;
    }

    public boolean defaultIsPasswordless() {
        return defaultUser.profile.isPasswordless();
    }

    public List<String> names() {
        return List.copyOf(byName.keySet());
    }

    public List<String> lines() {
        return byName.values().stream()
                .map(user -> UserLines.format(user.name, user.profile))
                .toList();
    }

    /** Applies all of the rules or none. */
    public synchronized void set(String name, List<String> rules, @Nullable Client caller) {
        UserLines.checkName(name);
        try {
            publish(
                    name,
                    Objects.requireNonNullElseGet(profile(name), this::blank).with(rules),
                    caller);
        } catch (RuleException e) {
            throw e.forClient();
        }
    }

    private void publish(String name, Profile profile, @Nullable Client caller) {
        User user = byName.computeIfAbsent(name, unused -> new User(name, profile));

        user.profile = profile;
        for (Client client : clientsOf(user)) {
            if (!client.isAuthenticated() && profile.isOpen()) {
                client.setUser(name, user, true);
            } else if (client.has(ClientFlag.SUBSCRIBED)
                    && !channels.allSubscriptionsMatch(client, profile::allowsChannel)) {
                disconnect(client, caller);
            }
        }
    }

    /** Closes the connections of these users too. Returns how many of them existed. */
    public synchronized int delete(Collection<String> names, @Nullable Client caller) {
        if (names.contains(DEFAULT)) {
            throw CommandException.error("The 'default' user cannot be removed");
        }
        int deleted = 0;
        for (String name : names) {
            User user = byName.remove(name);
            if (user != null) {
                deleted++;
                // A connection that authenticates at this very moment is missed below, but may do nothing.
                user.profile = blank();
                clientsOf(user).forEach(client -> disconnect(client, caller));
            }
        }
        return deleted;
    }

    @SuppressWarnings("ReferenceEquality") // A user that was deleted and made again is another.
    private List<Client> clientsOf(User user) {
        return engine.clients().all().stream()
                .filter(client -> client.user() == user)
                .toList();
    }

    private static void disconnect(Client client, @Nullable Client caller) {
        if (client.equals(caller)) {
            client.set(ClientFlag.CLOSE_AFTER_REPLY, true);
        } else {
            client.connection().close();
        }
    }

    /** A file with any error changes nothing. Users that it still names keep their connections. */
    public void loadFile(Client caller) {
        try {
            replaceAll(UserLines.read(path()), caller);
        } catch (ConfigException e) {
            throw CommandException.error(e.getMessage()
                    + ". WARNING: ACL errors detected, no change to the previously active ACL rules was performed");
        }
    }

    private synchronized void replaceAll(List<Directive> lines, @Nullable Client caller) {
        Map<String, Profile> profiles = UserLines.parse(lines, blank());
        profiles.computeIfAbsent(DEFAULT, unused -> implicitDefault());
        profiles.forEach((name, profile) -> publish(name, profile, caller));
        delete(names().stream().filter(name -> !profiles.containsKey(name)).toList(), caller);
    }

    public synchronized void saveFile() {
        try {
            DurableFiles.replace(path(), (String.join("\n", lines()) + "\n").getBytes(ISO_8859_1));
        } catch (IOException e) {
            Log.warning("Cannot save the ACL file: " + e);
            throw CommandException.error(
                    "There was an error trying to save the ACLs. Please check the server logs for more information");
        }
    }

    private Path path() {
        if (file.get().isEmpty()) {
            throw CommandException.error(
                    "This Redis instance is not configured to use an ACL file. You may want to specify"
                            + " users via the ACL SETUSER command and then issue a CONFIG REWRITE (assuming you have a Redis"
                            + " configuration file set) in order to store users in the Redis configuration.");
        }
        return engine.options().resolve(file.get());
    }

    /** A default user that only follows requirepass gets no line, which would override a later edit of that option. */
    private List<List<String>> configLines() {
        boolean defaultIsImplicit =
                defaultUser.profile.describe().equals(implicitDefault().describe());
        return byName.values().stream()
                .filter(user -> file.get().isEmpty() && !(defaultIsImplicit && user.name.equals(DEFAULT)))
                .map(user -> Stream.concat(Stream.of(user.name), user.profile.describe().stream())
                        .toList())
                .toList();
    }
}
