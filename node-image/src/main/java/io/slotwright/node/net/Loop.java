package io.slotwright.node.net;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What all connections of one event loop take turns to use, so that an idle connection holds no buffer. */
final class Loop {
    static final int BATCH = 32;
    static final int BUFFER_BYTES = 128 * 1024;

    final Dispatcher dispatcher;
    final ByteSink input = new ByteSink(BUFFER_BYTES);
    final RespWriter output = new RespWriter(new ByteSink(BUFFER_BYTES), 2);
    /** For each request of a batch: its words, its command, and where it ends in the input. */
    final Args[] requests = Stream.generate(Args::new).limit(BATCH).toArray(Args[]::new);

    final @Nullable Command[] commands = new Command[BATCH];
    final int[] ends = new int[BATCH];

    Loop(Dispatcher dispatcher) {
        this.dispatcher = dispatcher;
    }

    /** Lets go of a buffer that the requests viewed and that is not the loop's own. */
    void releaseRequests() {
        for (Args request : requests) {
            request.release();
        }
    }
}
