package io.slotwright.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class NameIndexTest {
    private static final List<String> NAMES =
            List.of("get", "getrange", "zrangebylex", "zrangebyscore", "a-z_@[`{", "pop\u00e9", "a-longer-pop\u00e9");

    private final NameIndex index = new NameIndex();

    @BeforeEach
    void fill() {
        NAMES.forEach(name -> index.put(name, CommandBuilder.command(name, 1).runs(call -> {})));
    }

    @Test
    void aChangedByteMatchesOnlyIfItIsTheSameAsciiLetter() {
        for (String name : NAMES) {
            for (int at = 0; at < name.length(); at++) {
                char original = name.charAt(at);
                for (char changed = 0; changed < 256; changed++) {
                    String asked = name.substring(0, at) + changed + name.substring(at + 1);
                    boolean same =
                            changed == original || (original < 128 && changed == Character.toUpperCase(original));
                    assertThat(find(asked)).as(asked).isEqualTo(same ? name : null);
                }
            }
        }
    }

    @Test
    void onlyAWholeNameMatches() {
        assertThat(find("zrangebylex".toUpperCase(Locale.ROOT))).isEqualTo("zrangebylex");
        assertThat(List.of("", "ge", "get\0", "getrang", "getranges", "zrangeby", "zrangebylexx"))
                .allSatisfy(name -> assertThat(find(name)).isNull());
    }

    /** Asks twice, since a name in a network buffer has other bytes after it. */
    private String find(String name) {
        Slice alone = Slice.of(name);
        byte[] buffer = new byte[alone.length() + 16];
        Arrays.fill(buffer, (byte) 'r');
        alone.copyTo(buffer, 1);
        Command found = index.find(alone);
        assertThat(index.find(new Slice().wrap(buffer, 1, alone.length()))).isSameAs(found);
        return found == null ? null : found.name();
    }
}
