package io.slotwright.node.command.string;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Heap;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** LCS. The table keeps one bit of direction for each pair of positions, and only two rows of lengths. */
final class LongestCommonSubsequence {
    /** Bytes that are adjacent in both strings. */
    private record Run(int firstStart, int secondStart, int length) {}

    private final byte[] first;
    private final byte[] second;
    /** Set where dropping the first string's last byte keeps a longer subsequence than dropping the second's. */
    private final byte[] dropFirst;

    private final int length;

    private LongestCommonSubsequence(byte[] first, byte[] second) {
        this.first = first;
        this.second = second;
        dropFirst = Heap.allocate((int) ((long) first.length * second.length / 8 + 1));
        length = first.length == 0 ? 0 : fillTable();
    }

    static void run(Call call) {
        byte[] first = stringAt(call, 1);
        byte[] second = stringAt(call, 2);
        Args args = call.args();
        Set<String> options = new HashSet<>();
        long minRun = 0;
        int at = 3;
        while (at < args.count()) {
            String option = args.keyword(at++);
            if (option.equals("MINMATCHLEN") && at < args.count()) {
                minRun = args.longAt(at++);
            } else if (Set.of("IDX", "LEN", "WITHMATCHLEN").contains(option)) {
                options.add(option);
            } else {
                throw CommandException.syntax();
            }
        }
        if (options.contains("IDX") && options.contains("LEN")) {
            throw CommandException.error("If you want both the length and indexes, please just use IDX.");
        }
        if ((first.length + 1L) * (second.length + 1L) * Integer.BYTES
                > call.engine().options().maxStringBytes()) {
            throw CommandException.error("Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len");
        }
        LongestCommonSubsequence result = new LongestCommonSubsequence(first, second);
        if (options.contains("IDX")) {
            result.replyRuns(call.reply(), minRun, options.contains("WITHMATCHLEN"));
        } else if (options.contains("LEN")) {
            call.reply().integer(result.length);
        } else {
            call.reply().bulk(result.subsequence());
        }
    }

    private static byte[] stringAt(Call call, int index) {
        Entry entry = call.keys().read(call.arg(index));
        if (entry != null && entry.type() != ValueType.STRING) {
            throw CommandException.error("The specified keys must contain string values");
        }
        return entry == null ? new byte[0] : entry.view(new Slice()).toBytes();
    }

    private int fillTable() {
        int[] row = new int[second.length + 1];
        for (int i = 0; i < first.length; i++) {
            int diagonal = 0;
            for (int j = 0; j < second.length; j++) {
                int above = row[j + 1];
                if (above > row[j]) {
                    int bit = i * second.length + j;
                    dropFirst[bit >>> 3] |= (byte) (1 << (bit & 7));
                }
                row[j + 1] = first[i] == second[j] ? diagonal + 1 : Math.max(above, row[j]);
                diagonal = above;
            }
        }
        return row[second.length];
    }

    /** From the strings' ends to their starts. */
    private List<Run> runs() {
        List<Run> runs = new ArrayList<>();
        int i = first.length - 1;
        int j = second.length - 1;
        while (i >= 0 && j >= 0) {
            int matched = 0;
            for (; i >= 0 && j >= 0 && first[i] == second[j]; i--, j--) {
                matched++;
            }
            int bit = i * second.length + j;
            if (matched > 0) {
                runs.add(new Run(i + 1, j + 1, matched));
            } else if ((dropFirst[bit >>> 3] & (1 << (bit & 7))) != 0) {
                i--;
            } else {
                j--;
            }
        }
        return runs;
    }

    private byte[] subsequence() {
        ByteSink bytes = new ByteSink(length);
        runs().reversed().forEach(run -> bytes.put(first, run.firstStart, run.length));
        return bytes.toBytes();
    }

    private void replyRuns(Reply reply, long minRun, boolean withLengths) {
        List<Run> runs = runs().stream().filter(run -> run.length >= minRun).toList();
        reply.map(2);
        reply.bulk("matches");
        reply.array(runs.size());
        for (Run run : runs) {
            reply.array(withLengths ? 3 : 2);
            for (int start : List.of(run.firstStart, run.secondStart)) {
                reply.array(2);
                reply.integer(start);
                reply.integer(start + run.length - 1L);
            }
            if (withLengths) {
                reply.integer(run.length);
            }
        }
        reply.field("len", length);
    }
}
