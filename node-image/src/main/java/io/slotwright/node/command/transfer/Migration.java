package io.slotwright.node.command.transfer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.link.PeerSocket;
import io.slotwright.node.rdb.Dumps;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Entry;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One MIGRATE. The keys stay locked from being read until they are deleted, and only a key that the target has confirmed
 * is deleted, so whatever fails, each key is on at least one side.
 */
final class Migration {
    private static final int WRITE_BYTES = 64 * 1024;

    /** Replies are read after so many keys, before they could fill the socket and stall the target. */
    private static final int KEYS_PER_ROUND = 1024;

    private static final byte[] RESTORE = "RESTORE".getBytes(US_ASCII);
    private static final byte[] RESTORE_ASKING = "RESTORE-ASKING".getBytes(US_ASCII);
    private static final byte[] REPLACE = "REPLACE".getBytes(US_ASCII);

    private final Call call;
    private final MigrateRequest request;
    private final RespWriter output = new RespWriter(new ByteSink(8192), 2);
    private final ByteSink payload = new ByteSink(256);
    private final List<Slice> confirmed = new ArrayList<>();
    private @Nullable String refusal;
    private boolean answered;
    private boolean reading;

    Migration(Call call, MigrateRequest request) {
        this.call = call;
        this.request = request;
    }

    void run(Targets targets) {
        List<Slice> present =
                request.keys().stream().filter(call.keys()::exists).toList();
        call.releaseEntries();
        if (present.isEmpty()) {
            call.reply().simple("NOKEY");
            return;
        }
        try {
            transfer(targets, present);
        } finally {
            deleteConfirmed();
        }
        if (refusal != null) {
            throw CommandException.error("Target instance replied with error: " + refusal);
        }
        call.reply().ok();
    }

    private void transfer(Targets targets, List<Slice> keys) {
        PeerSocket kept = targets.takeIdle(request.target());
        PeerSocket socket = kept == null ? targets.connect(request.target(), request.timeoutMs()) : kept;
        boolean sound = false;
        try {
            exchange(socket, keys);
            sound = true;
        } catch (IOException failure) {
            // A kept connection may have been closed by the target meanwhile.
            boolean stale =
                    kept != null && !answered && !socket.isClosed() && !(failure instanceof SocketTimeoutException);
            if (!stale) {
                throw new CommandException(
                        "IOERR error or timeout " + (reading ? "reading" : "writing") + " to target instance");
            }
        } finally {
            if (!sound) {
                socket.close();
            }
        }
        if (sound) {
            targets.keep(request.target(), socket);
        } else {
            transfer(targets, keys);
        }
    }

    private void exchange(PeerSocket socket, List<Slice> keys) throws IOException {
        socket.setTimeout(request.timeoutMs());
        output.sink().setLength(0);
        int preamble = writePreamble();
        for (int from = 0; from < keys.size(); from += KEYS_PER_ROUND) {
            List<Slice> round = keys.subList(from, Math.min(keys.size(), from + KEYS_PER_ROUND));
            for (Slice key : round) {
                writeRestore(key);
                if (output.sink().length() >= WRITE_BYTES) {
                    flush(socket);
                }
            }
            flush(socket);
            boolean admitted = true;
            for (; preamble > 0; preamble--) {
                admitted &= readReply(socket);
            }
            for (Slice key : round) {
                if (readReply(socket) && admitted) {
                    confirmed.add(key);
                }
            }
            if (!admitted) {
                return;
            }
        }
    }

    /** Returns how many commands it wrote. */
    private int writePreamble() {
        List<String> login = request.target().login();
        if (!login.isEmpty()) {
            Args auth = Args.of("AUTH");
            login.forEach(auth::add);
            output.command(auth);
        }
        output.command(Args.of("SELECT", request.database()));
        return login.isEmpty() ? 1 : 2;
    }

    private void writeRestore(Slice key) {
        Entry entry = Objects.requireNonNull(call.keys().peek(key));
        payload.setLength(0);
        Dumps.write(entry, false, payload);
        output.array(request.replace() ? 5 : 4);
        output.bulk(call.engine().isClustered() ? RESTORE_ASKING : RESTORE);
        output.bulk(key);
        output.bulk(entry.expiresAtMs() == Entry.NEVER ? 0 : Math.max(1, entry.expiresAtMs() - call.nowMs()));
        output.bulk(payload.array(), 0, payload.length());
        if (request.replace()) {
            output.bulk(REPLACE);
        }
        call.releaseEntries();
    }

    private void flush(PeerSocket socket) throws IOException {
        reading = false;
        socket.write(output.sink().array(), output.sink().length());
        output.sink().setLength(0);
    }

    private boolean readReply(PeerSocket socket) throws IOException {
        reading = true;
        String reply = socket.readLine();
        answered = true;
        if (reply.equals("+OK")) {
            return true;
        }
        if (!reply.startsWith("-")) {
            throw new IOException("the target does not answer as Redis does");
        }
        if (refusal == null) {
            refusal = reply.substring(1);
        }
        return false;
    }

    private void deleteConfirmed() {
        if (request.copy() || confirmed.isEmpty()) {
            return;
        }
        Args delete = Args.of("DEL");
        for (Slice key : confirmed) {
            call.keys().delete(key);
            call.releaseEntries();
            delete.add(key);
        }
        RespWriter effect = call.beginEffect();
        if (effect != null) {
            effect.command(delete);
        }
    }
}
