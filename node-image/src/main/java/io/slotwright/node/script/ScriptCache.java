package io.slotwright.node.script;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.script.lua.Compiler;
import io.slotwright.node.script.lua.LuaFault;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.Prototype;

/** The compiled scripts, by digest. Reads take no lock. */
public final class ScriptCache {
    private static final int DIGEST_CHARS = 40;
    /** An estimate of what a compiled script holds on the heap. */
    private static final int BYTES_PER_SCRIPT = 1024;

    private static final int BYTES_PER_SOURCE_BYTE = 4;
    /** An application that writes its arguments into the text makes a new script with every EVAL. */
    private static final long MAX_UNPINNED_BYTES = 8 << 20;

    private static final long MAX_PINNED_BYTES = Runtime.getRuntime().maxMemory() / 8;

    /** A compiled script. */
    public record Script(Program program, Prototype code, long bytes) {}

    private final Map<String, Script> byDigest = new ConcurrentHashMap<>();
    /** The digests that SCRIPT LOAD has not named, oldest first. */
    private final SequencedSet<String> unpinned = new LinkedHashSet<>();

    private long unpinnedBytes;
    private volatile long totalBytes;
    private volatile boolean hasReadOnlyScript;

    /** The digest may be in any letter case. */
    public @Nullable Script find(Slice digest) {
        if (digest.length() != DIGEST_CHARS) {
            return null;
        }
        String text = digest.text();
        Script script = byDigest.get(text);
        return script != null ? script : byDigest.get(text.toLowerCase(Locale.ROOT));
    }

    /** For EVAL. The script may be dropped to make room for later ones. */
    public Script compile(Slice source) {
        String digest = Sha1.hex(source.array(), source.offset(), source.length());
        Script known = byDigest.get(digest);
        return known != null ? known : add(compile(digest, source));
    }

    private static Script compile(String digest, Slice source) {
        Program program = new Program(Kind.SCRIPT, digest, Shebang.scriptFlags(source));
        try {
            return new Script(
                    program,
                    Compiler.compile(Shebang.code(source), Kind.SCRIPT.chunkName),
                    BYTES_PER_SCRIPT + (long) BYTES_PER_SOURCE_BYTE * source.length());
        } catch (LuaFault fault) {
            throw CommandException.error("Error compiling script (new function): " + fault.getMessage());
        }
    }

    private synchronized Script add(Script script) {
        if (!byDigest.containsKey(script.program.name)) {
            while (!unpinned.isEmpty() && unpinnedBytes + script.bytes > MAX_UNPINNED_BYTES) {
                long freed = requireNonNull(byDigest.remove(unpinned.removeFirst())).bytes;
                unpinnedBytes -= freed;
                totalBytes -= freed;
            }
            hasReadOnlyScript |= script.program.has(ScriptFlag.NO_WRITES);
            byDigest.put(script.program.name, script);
            unpinned.add(script.program.name);
            unpinnedBytes += script.bytes;
            totalBytes += script.bytes;
        }
        return script;
    }

    /** For SCRIPT LOAD: the script stays until a flush. Returns its digest. */
    public String pin(Slice source) {
        Script script = compile(source);
        synchronized (this) {
            if (unpinned.contains(add(script).program.name)) {
                if (totalBytes - unpinnedBytes + script.bytes > MAX_PINNED_BYTES) {
                    throw new CommandException("OOM loaded scripts fill their share of memory; SCRIPT FLUSH frees it");
                }
                unpinned.remove(script.program.name);
                unpinnedBytes -= script.bytes;
            }
        }
        return script.program.name;
    }

    public synchronized void clear() {
        byDigest.clear();
        unpinned.clear();
        unpinnedBytes = 0;
        totalBytes = 0;
        hasReadOnlyScript = false;
    }

    public boolean digestMayWrite(Slice digest) {
        Script script = hasReadOnlyScript ? find(digest) : null;
        return script == null || !script.program.has(ScriptFlag.NO_WRITES);
    }

    public static boolean sourceMayWrite(Slice source) {
        try {
            Set<ScriptFlag> flags = Shebang.scriptFlags(source);
            return flags == null || !flags.contains(ScriptFlag.NO_WRITES);
        } catch (CommandException refusedWhenItRuns) {
            return true;
        }
    }

    int count() {
        return byDigest.size();
    }

    long bytes() {
        return totalBytes;
    }
}
