package io.slotwright.node.engine;

import io.slotwright.node.config.Setting;
import io.slotwright.node.resp.Args;

/** A command's words with passwords hidden, for MONITOR and the slow log. */
public final class Redaction {
    private static final String HIDDEN = "(redacted)";

    private Redaction() {}

    public static Args apply(Call call) {
        Args args = call.args();
        Command command = call.command();
        int firstArgument = command.parent() == null ? 1 : 2;
        Args shown = new Args();
        int hideUpTo = command.has(Flag.SECRET_ARGUMENTS) ? args.count() : 0;
        for (int i = 0; i < args.count(); i++) {
            if (i >= firstArgument && i < hideUpTo) {
                shown.add(HIDDEN);
            } else {
                shown.add(args.get(i));
                hideUpTo = Math.max(hideUpTo, i + 1 + secretsAfter(call, i));
            }
        }
        return shown;
    }

    private static int secretsAfter(Call call, int index) {
        Args args = call.args();
        return switch (call.command().name()) {
            case "hello" -> args.is(index, "AUTH") ? 2 : 0;
            case "migrate" -> args.is(index, "AUTH") ? 1 : args.is(index, "AUTH2") ? 2 : 0;
            case "config|set" -> {
                Setting<?> setting = index % 2 == 0 ? call.engine().config().find(args.keyword(index)) : null;
                yield setting != null && setting.isSecret() ? 1 : 0;
            }
            default -> 0;
        };
    }
}
