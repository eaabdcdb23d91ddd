package io.slotwright.node.command.collection;

import io.slotwright.node.resp.Reply;

/** An array in a reply whose length is known only after its elements. */
public final class CountedArray {
    private final Reply reply;
    private final int mark;
    private int count;

    public CountedArray(Reply reply) {
        this.reply = reply;
        mark = reply.begin();
    }

    /** Where to write exactly one more element. */
    public Reply next() {
        count++;
        return reply;
    }

    public int count() {
        return count;
    }

    public void end() {
        reply.endArray(mark, count);
    }
}
