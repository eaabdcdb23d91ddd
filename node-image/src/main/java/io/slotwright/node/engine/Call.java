package io.slotwright.node.engine;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.Slice;
import io.slotwright.node.effect.Effects;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.resp.RespWriter;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The command that one thread is running: what a {@link Handler} reads, answers through and changes data with. Each
 * {@link Dispatcher} reuses one, so nothing of it may be kept.
 */
public final class Call {
    final Effects effects = new Effects();
    final Set<DatabaseKey> readyKeys = new LinkedHashSet<>();
    final Handles handles = new Handles();
    final Stats stats;
    Client client;
    Command command;
    Args args = new Args();
    Reply reply = new RespWriter(2);
    long nowMs;
    long heldMask;
    int depth;
    int targets = Effects.TO_ALL;
    /** Of the innermost command. */
    long changes;

    boolean replicated;
    /** Of the outermost command. */
    boolean hasWritten;

    boolean recording;
    boolean overMemory;
    boolean isDiscarding;
    boolean isRetry;
    boolean suspended;
    boolean inScript;

    private final Engine engine;
    private final Dispatcher dispatcher;
    private final Keys keys;
    private final Keys otherKeys;

    Call(Engine engine, Dispatcher dispatcher, Client client, Stats stats) {
        this.engine = engine;
        this.dispatcher = dispatcher;
        this.stats = stats;
        this.client = client;
        command = Dispatcher.SYSTEM_WORK;
        keys = new Keys(this, handles);
        otherKeys = new Keys(this, handles);
    }

    public Engine engine() {
        return engine;
    }

    public Client client() {
        return client;
    }

    public Command command() {
        return command;
    }

    public Args args() {
        return args;
    }

    public Slice arg(int index) {
        return args.get(index);
    }

    public Reply reply() {
        return reply;
    }

    /** The time stands still for a whole command, transaction or script. */
    public long nowMs() {
        return nowMs;
    }

    /** The client's database. */
    public Keys keys() {
        return keys.in(client.database());
    }

    /** Another database. The view is reused by the next call of this method. */
    public Keys keysIn(int database) {
        handles.stopCarrying();
        return otherKeys.in(database);
    }

    /** Counts toward the save rules. A command that counts any is replicated as it came, unless it says otherwise. */
    public void countChanges(long count) {
        changes += count;
        stats.changes += count;
        hasWritten = true;
    }

    /** Replicates these words (see {@link Args#of}) instead of the command. Each call adds one more effect. */
    public void replicateAs(Object... words) {
        RespWriter effect = beginEffect();
        if (effect != null) {
            effect.command(Args.of(words));
        }
    }

    /** As {@link #replicateAs}, for words that are already a list. */
    public void replicate(Args words) {
        RespWriter effect = beginEffect();
        if (effect != null) {
            effect.command(words);
        }
    }

    /** As {@link #replicateAs} for a hot path: write one array of bulk strings, unless null says that nobody listens. */
    public @Nullable RespWriter beginEffect() {
        replicated = true;
        hasWritten = true;
        return recording ? effects.begin(client.database(), targets) : null;
    }

    /** Whether anybody listens to effects, for a command that would otherwise prepare one in vain. */
    public boolean isRecording() {
        return recording;
    }

    /** Logs the effects so far. Those of one command are otherwise one transaction, which may not span slots. */
    public void logEffects() {
        if (!isNested()) {
            dispatcher.logEffects();
        }
    }

    /** Adds an effect beside whatever the command itself replicates, such as the removal of expired fields. */
    public void replicateAlso(int database, int to, Args words) {
        hasWritten = true;
        if (recording) {
            effects.begin(database, to & targets).command(words);
        }
    }

    public void replicateNothing() {
        replicated = true;
    }

    /** For redis.set_repl: where the effects that follow go. The end of the command undoes it. */
    public void setEffectTargets(int to) {
        targets = to;
    }

    /** Whether the outermost command has changed or published anything so far. */
    public boolean hasWritten() {
        return hasWritten;
    }

    /** Whether memory was over its limit, with nothing to evict, when the outermost command began. */
    public boolean isOverMemory() {
        return overMemory;
    }

    /** Whether a transaction or script is running this command. */
    public boolean isNested() {
        return depth > 0;
    }

    /** Whether a script is running this command. */
    public boolean isInScript() {
        return inScript;
    }

    /** Whether this is a blocked command's second run. */
    public boolean isRetry() {
        return isRetry;
    }

    /** Whether the key that changes now has expired or is evicted, which is nobody's write. */
    public boolean isDiscarding() {
        return isDiscarding;
    }

    /** False during the server's own work, of which no {@link CommandListener} hears. */
    public boolean isCommand() {
        return command != Dispatcher.SYSTEM_WORK;
    }

    /** Whether the client may be made to wait. If not, a blocking command answers as if it had timed out. */
    public boolean canBlock() {
        return depth == 0 && client.isNormal() && client.hasConnection();
    }

    /** Answers nothing for now, and runs the command again when a key changes. Where it cannot block, it times out. */
    public void block(Block block) {
        if (!canBlock()) {
            block.timeoutReply().accept(reply);
            return;
        }
        suspended = true;
        if (!isRetry) {
            engine.blocked().add(this, block);
        }
    }

    /** Answers nothing for now: the reply is given later, through the result. Needs {@link #canBlock()}. */
    public Suspension suspend() {
        Check.that(canBlock(), "only a client's own command is suspended");
        suspended = true;
        return new Suspension(client, true);
    }

    /** Answers with an error without throwing, and counts it. */
    public void fail(String codeAndText) {
        reply.error(codeAndText);
        stats.failed(command, codeAndText);
    }

    /** Answers with the error of a nested command, which was counted there. */
    public void failAgain(String codeAndText) {
        reply.error(codeAndText);
        stats.failedAgain(command);
    }

    /** Counts a command that a script may not run. Null stands for an unknown one. */
    public void countRefusal(@Nullable Command nested, String codeAndText) {
        stats.rejected(nested, codeAndText);
    }

    /**
     * Runs a command of a script, after the checks of ACL, role, write gates and slot. Its reply goes to {@code into};
     * a refusal or failure is thrown. The script itself sees to NOSCRIPT, arity, read-only runs and memory.
     */
    public void runFromScript(Command nested, Args words, Reply into) {
        dispatcher.runFromScript(nested, words, into);
    }

    /**
     * If this is an event loop and nothing has been written, abandons the command by throwing {@link Restart} and runs
     * it again on a worker thread. A slow script does that so that the loop can answer BUSY and SCRIPT KILL.
     */
    public void moveToWorkerIfPossible(Runnable afterwards) {
        if (dispatcher.isEventLoop() && !hasWritten && client.hasConnection() && client.isNormal()) {
            throw new Restart(true, afterwards);
        }
    }

    /** Whether the lock of this key is held. */
    public boolean holds(Slice key) {
        return (heldMask & engine.store().stripes().maskOf(key.slot())) != 0;
    }

    public boolean holdsAnyLock() {
        return heldMask != 0;
    }

    /** Empties these databases and tells watchers, trackers and blocked clients. Needs every lock. */
    public void flush(int first, int last) {
        KeyListener[] listeners = engine.hooks().keyListeners().members();
        for (int database = first; database <= last; database++) {
            for (KeyListener listener : listeners) {
                listener.flushing(this, database);
            }
            countChanges(engine.store().database(database).count());
            engine.store().flush(database);
        }
        for (KeyListener listener : listeners) {
            listener.flushed();
        }
    }

    /** Ends the life of every entry handed out so far. A loop over very many keys calls it now and then. */
    public void releaseEntries() {
        handles.finish();
    }

    Dispatcher dispatcher() {
        return dispatcher;
    }
}
