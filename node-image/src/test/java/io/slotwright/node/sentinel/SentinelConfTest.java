package io.slotwright.node.sentinel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SentinelConfTest {
    private static final String ID = "a".repeat(40);

    private static SentinelCore load(List<String> lines) {
        return restart(World.directives(lines));
    }

    private static SentinelCore restart(List<List<String>> directives) {
        return new SentinelCore(directives, 26_379, host -> "10.0.0.9", new SplittableRandom(1), 1);
    }

    @Test
    void whatItWritesLoadsBackUnchanged() {
        List<String> lines = List.of(
                "sentinel auth-pass cache \"two words\\nsentinel myid x\"",
                "sentinel monitor cache primary.test 6379 2",
                "sentinel resolve-hostnames yes",
                "sentinel rename-command cache CONFIG secret",
                "sentinel leader-epoch cache 7",
                "sentinel known-replica cache fd00::2 6380",
                "sentinel known-sentinel cache 10.0.0.3 26379 " + ID);
        List<List<String>> saved = load(lines).takeEffects().linesToSave();
        assertThat(saved).containsAll(World.directives(lines)).contains(List.of("current-epoch", "7"));
        assertThat(restart(saved).takeEffects().linesToSave()).isEqualTo(saved);
    }

    @Test
    void aVoteIsNotGivenAgainAfterARestart() {
        SentinelCore core = load(List.of("sentinel monitor cache 10.0.0.1 6379 2"));
        core.admin(1).isPrimaryDown("10.0.0.1", "6379", "5", ID);
        Reply second = restart(core.takeEffects().linesToSave())
                .admin(1)
                .isPrimaryDown("10.0.0.1", "6379", "5", "b".repeat(40));
        assertThat(second)
                .isEqualTo(new Reply.Items(List.of(new Reply.Count(0), new Reply.Text("*"), new Reply.Count(5))));
    }

    @Test
    void aSetWithOneBadValueChangesNothing() {
        SentinelCore core = load(List.of("sentinel monitor cache 10.0.0.1 6379 2"));
        assertThatThrownBy(
                        () -> core.admin(1).set("cache", List.of("quorum", "3", "parallel-syncs", "0"), path -> true))
                .hasMessage("ERR Invalid argument '0' for SENTINEL SET 'parallel-syncs'");
        assertThat(core.state.group("cache").options.quorum()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sentinel monitor cache 10.0.0.1 6379 0 | Quorum must be 1 or greater
            sentinel monitor cache 10.0.0.1 99999 1 | Invalid port
            sentinel monitor cache primary.test 6379 1 | Invalid IP address or hostname
            sentinel monitor a,b 10.0.0.1 6379 1 | commas
            sentinel auth-pass other secret | No such master
            sentinel myid short | Malformed Sentinel id
            sentinel nonsense | Unrecognized
            """)
    void namesWhatIsWrong(String line, String complaint) {
        assertThatThrownBy(() -> load(List.of(line)))
                .hasMessageContaining(complaint)
                .hasMessageNotContaining("secret");
    }
}
