package io.slotwright.node.server;

import io.slotwright.node.base.Log;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.ConfigException;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.CoreOptions;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The options about the process itself: its log and its pid file. */
final class ProcessOptions implements Feature {
    private final CoreOptions options;
    private final Setting<String> pidFile;
    private boolean wrotePidFile;

    ProcessOptions(Engine engine) {
        Config config = engine.config();
        options = engine.options();
        pidFile = config.text("pidfile", "").fixed();
        config.choice("loglevel", Log.Level.NOTICE).follow(Log::setLevel);
        config.choice("log-format", Log.Layout.PLAIN).follow(Log::setLayout);
        String logFile = config.text("logfile", "").fixed().get();
        Log.setFile(logFile.isEmpty() ? null : writable(options.resolve(logFile)));
    }

    private static Path writable(Path file) {
        Path folder = file.getParent();
        if (!(Files.exists(file) ? Files.isWritable(file) : folder != null && Files.isWritable(folder))) {
            throw new ConfigException("logfile: cannot write to " + file);
        }
        return file;
    }

    @Override
    public void start() {
        if (!pidFile.get().isEmpty()) {
            try {
                Files.writeString(
                        options.resolve(pidFile.get()), ProcessHandle.current().pid() + "\n");
                wrotePidFile = true;
            } catch (IOException e) {
                Log.warning("Failed to write the pid file: " + e);
            }
        }
    }

    @Override
    public void stop() {
        try {
            if (wrotePidFile) {
                Files.deleteIfExists(options.resolve(pidFile.get()));
            }
        } catch (IOException e) {
            Log.warning("Failed to remove the pid file: " + e);
        }
    }
}
