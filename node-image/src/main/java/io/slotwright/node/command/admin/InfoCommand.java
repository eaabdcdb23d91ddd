package io.slotwright.node.command.admin;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Info;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** INFO: picks sections and lays them out. */
final class InfoCommand {
    private static final Set<String> ON_REQUEST = Set.of("Commandstats", "Latencystats");

    private InfoCommand() {}

    static void register(CommandTable table) {
        table.add(
                command("INFO", -1).in(Category.DANGEROUS).flags(LOADING, STALE).runs(InfoCommand::run));
    }

    private static void run(Call call) {
        Set<String> asked = IntStream.range(1, call.args().count())
                .mapToObj(call.args()::keyword)
                .collect(Collectors.toSet());
        boolean all = asked.contains("ALL") || asked.contains("EVERYTHING");
        boolean usual = asked.isEmpty() || asked.contains("DEFAULT");
        Info info = call.engine().info();
        StringBuilder text = new StringBuilder();
        for (String title : info.sections()) {
            if (all || (usual && !ON_REQUEST.contains(title)) || asked.contains(title.toUpperCase(Locale.ROOT))) {
                text.append(text.isEmpty() ? "# " : "\r\n# ").append(title).append("\r\n");
                info.read(title)
                        .forEach((name, value) ->
                                text.append(name).append(':').append(value).append("\r\n"));
            }
        }
        call.reply().verbatim("txt", text.toString());
    }
}
