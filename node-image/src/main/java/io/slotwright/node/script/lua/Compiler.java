package io.slotwright.node.script.lua;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luaj.vm2.Lua;
import org.luaj.vm2.LuaError;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.Prototype;
import org.luaj.vm2.compiler.LuaC;
import org.luaj.vm2.lib.jse.JseMathLib;

/** Compiles source text with LuaJ and words its errors as Lua 5.1 does. Binary chunks are never loaded. */
public final class Compiler {
    private static final int MAX_CHUNK_ID_CHARS = 43;
    private static final int MAX_TOKEN_CHARS = 80;
    private static final Pattern LAST_TOKEN = Pattern.compile("(\\w+|'[^']*'|\"[^\"]*\"|[=~<>]=|\\.+|\\S)$");

    static {
        // Constant folding takes powers from the last math library made, and approximates them without one.
        var unused = new JseMathLib();
    }

    private Compiler() {}

    /** The result never changes, so all threads may run it at once. */
    public static Prototype compile(LuaString source, String chunkName) {
        Source input = new Source(source);
        try {
            return LuaC.instance.compile(input, chunkName);
        } catch (LuaError e) {
            throw input.failure(chunkName, problem(String.valueOf(e.getMessage()), chunkName));
        } catch (NumberFormatException e) {
            throw input.failure(chunkName, "malformed number");
        } catch (IOException | RuntimeException e) {
            // LuaJ meets some of its limits, and some malformed input, with a null or an index out of bounds.
            throw input.failure(chunkName, "function or expression too complex");
        }
    }

    static String chunkId(String chunkName) {
        if (chunkName.startsWith("@") || chunkName.startsWith("=")) {
            return chunkName.substring(1);
        }
        String line = chunkName.lines().findFirst().orElse("");
        String shown = line.substring(0, Math.min(line.length(), MAX_CHUNK_ID_CHARS));
        return "[string \"" + shown + (shown.length() < chunkName.length() ? "..." : "") + "\"]";
    }

    private static String problem(String message, String chunkName) {
        String problem = message.replaceFirst("^" + Pattern.quote(Lua.chunkid(chunkName)) + ":\\d+: ", "");
        if (problem.startsWith("unexpected symbol")) {
            return "unexpected symbol";
        }
        if (problem.contains("<break>") || problem.contains("'break'")) {
            return "no loop to break";
        }
        return problem.equals("syntax error") ? "'=' expected" : problem.replace("<eos>", "<eof>");
    }

    /** Knows how far the compiler read, which tells the line and the token of an error. */
    @SuppressWarnings("InputStreamSlowMultibyteRead") // The compiler reads single bytes.
    private static final class Source extends ByteArrayInputStream {
        private final LuaString text;
        private int readsPastEnd;

        Source(LuaString text) {
            super(text.m_bytes, text.m_offset, text.m_length);
            this.text = text;
        }

        @Override
        public synchronized int read() {
            int next = super.read();
            readsPastEnd += next < 0 ? 1 : 0;
            return next;
        }

        LuaFault failure(String chunkName, String problem) {
            // The compiler reads one character ahead.
            int end = Math.max(0, pos - text.m_offset - (readsPastEnd > 0 ? 0 : 1));
            String consumed = Values.text(text.substring(0, end));
            long line = 1 + consumed.chars().filter(c -> c == '\n').count();
            Matcher token = LAST_TOKEN.matcher(consumed.substring(Math.max(0, end - MAX_TOKEN_CHARS)));
            boolean ranOut = readsPastEnd > 0
                    && (problem.startsWith("unfinished") || problem.matches("'(end|until|[)}\\]])' expected.*"));
            String near = !ranOut && token.find() ? token.group(1) : "<eof>";
            return new LuaFault(chunkId(chunkName) + ":" + line + ": " + problem + " near '" + near + "'");
        }
    }
}
