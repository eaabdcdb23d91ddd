package io.slotwright.node.command.transfer;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.link.PeerSocket;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One MIGRATE's talk with its target: the connection, the login, and what went wrong. */
final class Courier {
    private static final int WRITE_BYTES = 64 * 1024;

    /** Writes commands and reads their replies. It is run again if a kept connection turns out to be dead. */
    @FunctionalInterface
    interface Errand {
        void run() throws IOException;
    }

    private final MigrateRequest request;
    private final Targets targets;
    private final RespWriter output = new RespWriter(new ByteSink(8192), 2);
    private @Nullable PeerSocket socket;
    private @Nullable String refusal;
    private int unansweredGreetings;
    private boolean admitted = true;
    private boolean answered;
    private boolean reading;

    Courier(MigrateRequest request, Targets targets) {
        this.request = request;
        this.targets = targets;
    }

    /** Throws IOERR, or the first error that the target answered. */
    void run(Errand errand) {
        PeerSocket kept = targets.takeIdle(request.target());
        PeerSocket used = kept == null ? targets.connect(request.target(), request.timeoutMs()) : kept;
        socket = used;
        boolean sound = false;
        try {
            used.setTimeout(request.timeoutMs());
            greet();
            errand.run();
            sound = true;
        } catch (IOException failure) {
            // A kept connection may have been closed by the target meanwhile.
            boolean stale =
                    kept != null && !answered && !used.isClosed() && !(failure instanceof SocketTimeoutException);
            if (!stale) {
                throw new CommandException(
                        "IOERR error or timeout " + (reading ? "reading" : "writing") + " to target instance");
            }
        } finally {
            if (!sound) {
                used.close();
            }
        }
        if (!sound) {
            run(errand);
            return;
        }
        targets.keep(request.target(), used);
        if (refusal != null) {
            throw CommandException.error("Target instance replied with error: " + refusal);
        }
    }

    private void greet() {
        output.sink().setLength(0);
        List<String> login = request.target().login();
        if (!login.isEmpty()) {
            Args auth = Args.of("AUTH");
            login.forEach(auth::add);
            output.command(auth);
        }
        output.command(Args.of("SELECT", request.database()));
        unansweredGreetings = login.isEmpty() ? 1 : 2;
    }

    RespWriter output() {
        return output;
    }

    void sendIfFull() throws IOException {
        if (output.sink().length() >= WRITE_BYTES) {
            send();
        }
    }

    void send() throws IOException {
        reading = false;
        Objects.requireNonNull(socket)
                .write(output.sink().array(), output.sink().length());
        output.sink().setLength(0);
    }

    /** Reads the next command's reply. An OK counts only if the login and the database were accepted too. */
    boolean confirms() throws IOException {
        for (; unansweredGreetings > 0; unansweredGreetings--) {
            admitted &= readOk();
        }
        return readOk() && admitted;
    }

    boolean isAdmitted() {
        return admitted;
    }

    private boolean readOk() throws IOException {
        reading = true;
        String reply = Objects.requireNonNull(socket).readLine();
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
}
