package io.slotwright.operator.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Reply;
import io.slotwright.operator.observe.ClusterView;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import redis.clients.jedis.exceptions.JedisAskDataException;
import redis.clients.jedis.exceptions.JedisMovedDataException;
import redis.clients.jedis.exceptions.JedisRedirectionException;

/** {@code kubectl slotwright cli}. */
@Command(
        name = "cli",
        description = "Runs one command on the node that has its key. Put -- before words that start with a dash.")
final class CliCommand extends ClusterCommand {
    private static final int MAX_REDIRECTS = 8;

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "WORD", description = "The command and its arguments.")
    List<String> words = new ArrayList<>();

    @Option(names = "--pod", description = "Run it on this pod, and follow no redirect.")
    @Nullable
    String pod;

    @Option(names = "--primaries", description = "Run it on every primary.")
    boolean primaries;

    @Option(names = "--raw", description = "Print values as they are, one a line.")
    boolean raw;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "How long to wait for the reply (default: ${DEFAULT-VALUE}).")
    int timeoutSeconds = 60;

    /** A reply, and the id of the node that it redirects to, if it does. */
    private record Answer(Reply reply, Optional<String> nextId) {}

    @Override
    int run(Remote cluster) {
        List<Remote.Pod> pods = cluster.pods();
        if (pod != null && primaries) {
            throw new PluginException("give one of --pod and --primaries");
        }
        if (pod != null) {
            return print(send(cluster, cluster.pod(pods, pod), false).reply());
        }
        if (!primaries) {
            return print(followRedirects(cluster, pods));
        }
        int status = 0;
        for (Sighting seen : Remote.forEach(dataPods(pods), each -> Sighting.of(cluster, each))) {
            if (seen.primary()) {
                say(seen.pod().name() + ":");
                status |= print(send(cluster, seen.pod(), false).reply());
            } else if (seen.error() != null) {
                System.err.println(Terminal.safe("error: " + seen.pod().name() + " was left out: " + seen.error()));
                status = 1;
            }
        }
        return status;
    }

    private static List<Remote.Pod> dataPods(List<Remote.Pod> pods) {
        return pods.stream().filter(each -> !each.sentinel()).toList();
    }

    private Reply followRedirects(Remote cluster, List<Remote.Pod> pods) {
        Remote.Pod first = dataPods(pods).stream()
                .filter(each -> !each.ip().isEmpty())
                .min(Comparator.comparing((Remote.Pod each) -> !each.ready())
                        .thenComparing(each -> !each.labelledPrimary()))
                .orElseThrow(() -> new PluginException(cluster.name + " has no running node"));
        Answer answer = send(cluster, first, false);
        for (int i = 0; i < MAX_REDIRECTS && answer.nextId().isPresent(); i++) {
            answer = send(
                    cluster, podOf(cluster, pods, answer), answer.reply().value() instanceof JedisAskDataException);
        }
        return answer.reply();
    }

    /** A node may announce an address that is not its pod's, and then only its id tells which it is. */
    private static Remote.Pod podOf(Remote cluster, List<Remote.Pod> pods, Answer redirect) {
        String host = ((JedisRedirectionException)
                        requireNonNull(redirect.reply().value()))
                .getTargetNode()
                .getHost();
        return pods.stream()
                .filter(each -> each.ip().equals(host) || host.startsWith(each.name() + "."))
                .findFirst()
                .or(() -> Remote.forEach(pods, each -> Sighting.of(cluster, each)).stream()
                        .filter(seen -> seen.error() == null
                                && redirect.nextId()
                                        .equals(Optional.of(seen.view().myself().id())))
                        .map(Sighting::pod)
                        .findFirst())
                .orElseThrow(() -> new PluginException("redirected to " + host + ", which is no pod that answers"));
    }

    private Answer send(Remote cluster, Remote.Pod to, boolean asking) {
        return cluster.ask(to, Duration.ofSeconds(timeoutSeconds), link -> {
            Reply reply = link.tryAll(asking ? List.of(List.of("ASKING"), words) : List.of(words))
                    .getLast();
            if (!(reply.value() instanceof JedisRedirectionException redirect)) {
                return new Answer(reply, Optional.empty());
            }
            Address target = new Address(
                    redirect.getTargetNode().getHost(), redirect.getTargetNode().getPort());
            String id = ClusterView.parse(link.call("CLUSTER", "NODES").text(), true).peers().values().stream()
                    .filter(peer -> peer.address().equals(target)
                            || (redirect instanceof JedisMovedDataException
                                    && peer.slots().contains(redirect.getSlot())))
                    .map(ClusterView.Peer::id)
                    .findFirst()
                    .orElse("");
            return new Answer(reply, Optional.of(id));
        });
    }

    private int print(Reply reply) {
        if (reply.refused()) {
            System.err.println(ReplyText.of(reply));
            return 1;
        }
        System.out.writeBytes(raw ? ReplyText.raw(reply) : (ReplyText.of(reply) + "\n").getBytes(UTF_8));
        System.out.flush();
        return 0;
    }
}
