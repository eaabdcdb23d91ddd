package io.slotwright.node.net;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.engine.Batch;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.resp.RespWriter;

/** What all connections of one event loop take turns to use, so that an idle connection holds no buffer. */
final class Loop {
    static final int BUFFER_BYTES = 2 * Dispatcher.GATHERED_REPLY_BYTES;

    final Dispatcher dispatcher;
    final SharedReadBuffer readBuffer = new SharedReadBuffer();
    final ByteSink input = new ByteSink(BUFFER_BYTES);
    final RespWriter output = new RespWriter(new ByteSink(BUFFER_BYTES), 2);
    final Batch batch;

    Loop(Dispatcher dispatcher) {
        this.dispatcher = dispatcher;
        batch = new Batch(dispatcher);
    }
}
