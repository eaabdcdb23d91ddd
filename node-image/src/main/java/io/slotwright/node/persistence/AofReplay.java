package io.slotwright.node.persistence;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import io.slotwright.node.dataset.CommandReader;
import io.slotwright.node.dataset.Loader;
import io.slotwright.node.effect.History;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.rdb.RdbInput;
import io.slotwright.node.rdb.RdbReader;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RequestParser;
import io.slotwright.node.resp.RespWriter;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Loads the files of an append-only log. A crash can leave the end of the last write missing, or as zeros: that is cut
 * off. Anything else is damage, which stops the load and changes no file.
 */
final class AofReplay implements AutoCloseable {
    private static final String NOTE = "#REPL";
    private static final int MAGIC_BYTES = 9;

    private final Engine engine;
    private final Loader loader;
    private final boolean mayCut;
    private final Dispatcher dispatcher;
    private final Args request = new Args();
    private final Slice view = new Slice();
    private final RespWriter reply = new RespWriter(2);
    private @Nullable History noted;
    private long bytesSinceNote;

    /** Of the file being read: the end of the last whole command or transaction. */
    private long soundBytes;

    AofReplay(Engine engine, Loader loader, boolean mayCut) {
        this.engine = engine;
        this.loader = loader;
        this.mayCut = mayCut;
        dispatcher = engine.dispatcher();
    }

    /** Redis skips lines that start with a hash sign. */
    static byte[] noteOf(History history) {
        return (NOTE + " " + history.id() + " " + history.offset() + " " + history.database() + "\r\n")
                .getBytes(US_ASCII);
    }

    /**
     * Where the data is in its replication stream. If commands follow the last point that the log names, no stream can
     * be resumed, but the offset still tells the newer of two copies.
     */
    History history() {
        if (noted != null && bytesSinceNote == 0) {
            return noted;
        }
        return History.fresh((noted == null ? 0 : noted.offset()) + bytesSinceNote);
    }

    void load(List<Path> files) throws IOException {
        for (int i = 0; i < files.size(); i++) {
            Path file = files.get(i);
            try {
                // A rewrite lists the next increment before it writes to it.
                boolean last = files.stream()
                        .skip(i + 1L)
                        .allMatch(later -> Files.exists(later) && later.toFile().length() == 0);
                loadFile(file, i == 0, last);
            } catch (IOException failure) {
                throw new IOException("cannot load " + file + ": " + RdbFiles.reasonOf(failure), failure);
            }
        }
    }

    private void loadFile(Path file, boolean first, boolean last) throws IOException {
        long size = Files.size(file);
        try (FileChannel channel = FileChannel.open(file)) {

            soundBytes = 0;
            if (first && RdbReader.isRdb(new FileRange(channel, 0, size).readNBytes(MAGIC_BYTES))) {
                RdbInput rdb = new RdbInput(new FileRange(channel, 0, size));
                RdbReader.read(rdb, loader);
                soundBytes = rdb.offset();
                noted = loader.history();
            } else if (file.toString().endsWith(".rdb")) {
                throw new IOException("this is no RDB (at offset 0)");
            }
            replay(new CommandReader(new FileRange(channel, soundBytes, FileRange.endWithoutZeros(channel))));
        }
        if (soundBytes < size) {
            cutTail(file, size, last);
        }
    }

    private void replay(CommandReader reader) throws IOException {
        Client client = engine.clients().internal(Client.Kind.LOADER);
        long start = soundBytes;
        long commandOffset = start;
        try {
            while (reader.fill()) {
                for (int sign = peek(reader); sign >= 0 && reader.next(request); sign = peek(reader)) {
                    long length = start + reader.offset() - commandOffset;
                    if (sign == '#') {
                        readNote();
                    } else {
                        execute(client);
                        bytesSinceNote += length;
                    }
                    commandOffset += length;
                    soundBytes = client.transaction() == null ? commandOffset : soundBytes;
                    reader.release(reader.offset(), view);
                }
            }
            if (endsInWholeCommand(reader.rest(view))) {
                throw new IOException("a length runs past the end of the file, over later commands");
            }
        } catch (IOException damage) {
            throw new IOException(damage.getMessage() + " (at offset " + commandOffset + ")", damage);
        }
    }

    /** The first byte of the next command, or -1 if none has been read. */
    private int peek(CommandReader reader) throws IOException {
        int sign = reader.rest(view).length() == 0 ? -1 : view.byteAt(0) & 0xFF;
        if (sign >= 0 && sign != '*' && sign != '#') {
            throw new IOException("a command does not start here");
        }
        return sign;
    }

    private void readNote() {
        History history = request.count() == 4 && request.is(0, NOTE)
                ? History.parse(request.text(1), request.text(2), request.text(3))
                : null;
        if (history != null && history.database() < engine.store().databaseCount()) {
            noted = history;
            bytesSinceNote = 0;
        }
    }

    private void execute(Client client) throws IOException {
        for (int i = 0; i < request.count(); i++) {
            Slice word = request.get(i);
            int end = word.offset() + word.length();
            if (word.array()[end] != '\r' || word.array()[end + 1] != '\n') {
                throw new IOException("an argument is not as long as it says");
            }
        }
        Command command = request.count() == 0 ? null : engine.commands().find(request);
        if (command == null || !command.accepts(request.count())) {
            throw new IOException("unknown command or wrong number of arguments: "
                    + Words.quote(request.count() == 0 ? "" : request.keyword(0)));
        }
        dispatcher.execute(client, request, reply);
        ByteSink answer = reply.sink();
        if (answer.length() > 0 && answer.array()[0] == '-') {
            // Only what once succeeded is logged, so going on would build on other data than the log's.
            throw new IOException(request.keyword(0) + " fails: "
                    + new String(answer.array(), 1, answer.length() - 1, ISO_8859_1).strip());
        }
        answer.setLength(0);
    }

    /** Tells a damaged length, behind which the log goes on to its proper end, from a write that was cut short. */
    private boolean endsInWholeCommand(Slice tail) {
        byte[] bytes = tail.array();
        int end = tail.offset() + tail.length();
        for (int at = end - 1; at >= tail.offset() + 2; at--) {
            if (bytes[at] == '*' && bytes[at - 1] == '\n' && bytes[at - 2] == '\r') {
                try {
                    return new RequestParser().parse(bytes, at, end, request) == end
                            && request.count() > 0
                            && engine.commands().find(request) != null;
                } catch (io.slotwright.node.resp.ProtocolException notACommand) {
                    return false;
                }
            }
        }
        return tail.text().matches("(?s).*\r\n" + NOTE + " [0-9a-f]{40} \\d+ \\d+\r\n");
    }

    private void cutTail(Path file, long size, boolean last) throws IOException {
        if (!last || !mayCut) {
            throw new IOException("it ends in the middle of a command or transaction (at offset " + soundBytes
                    + "), and " + (last ? "aof-load-truncated is off" : "it is not the last file"));
        }
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.truncate(soundBytes).force(true);
        }
        Log.warning("Cut a torn tail of " + (size - soundBytes) + " bytes off " + file + " at offset " + soundBytes);
    }

    @Override
    public void close() {
        dispatcher.close();
    }
}
