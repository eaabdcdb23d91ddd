package io.slotwright.node.command.admin;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Audience;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.resp.Args;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** CONFIG GET, SET, REWRITE and RESETSTAT. */
final class ConfigCommands {
    private final Config config;
    private final Setting<Audience> guardedAudience;

    ConfigCommands(Engine engine) {
        config = engine.config();
        guardedAudience = config.choice("enable-protected-configs", Audience.NO).fixed();
    }

    void register(CommandTable table) {
        table.add(AdminCommands.admin("CONFIG|GET", -3).usage("<pattern> ...").runs(this::get));
        table.add(AdminCommands.admin("CONFIG|SET", -4)
                .flags(Flag.OFF_LOOP)
                .usage("<name> <value> ...")
                .runs(this::set));
        table.add(AdminCommands.admin("CONFIG|REWRITE", 2).flags(Flag.OFF_LOOP).runs(this::rewrite));
        table.add(AdminCommands.admin("CONFIG|RESETSTAT", 2).runs(call -> {
            call.engine().stats().reset();
            call.reply().ok();
        }));
    }

    private void get(Call call) {
        Map<String, String> values = new LinkedHashMap<>();
        for (int at = 2; at < call.args().count(); at++) {
            String pattern = call.args().text(at);
            Setting<?> named = config.find(pattern);
            values.putAll(named == null ? config.matching(pattern) : Map.of(pattern, named.text()));
        }
        call.reply().map(values.size());
        values.forEach(call.reply()::field);
    }

    private void set(Call call) {
        Args args = call.args();
        if (args.count() % 2 != 0) {
            throw CommandException.syntax();
        }
        Map<Setting<?>, String> changes = new LinkedHashMap<>();
        for (int at = 2; at < args.count(); at += 2) {
            String name = args.text(at);
            if (changes.put(changeable(name, call.client()), args.text(at + 1)) != null) {
                throw Config.setFailed(name, "duplicate parameter");
            }
        }
        config.set(changes);
        call.reply().ok();
    }

    private Setting<?> changeable(String name, Client client) {
        Setting<?> setting = config.find(name);
        if (setting == null) {
            throw CommandException.error("Unknown option or number of arguments for CONFIG SET - '" + name + "'");
        }
        if (setting.isFixed()) {
            throw Config.setFailed(name, "can't set immutable config");
        }
        if (setting.isGuarded() && !guardedAudience.get().includes(client)) {
            throw Config.setFailed(name, "can't set protected config");
        }
        return setting;
    }

    private void rewrite(Call call) {
        try {
            config.rewrite();
        } catch (IOException e) {
            Log.warning("CONFIG REWRITE failed: " + e);
            throw CommandException.error("Rewriting config file: " + e.getMessage());
        }
        call.reply().ok();
    }
}
