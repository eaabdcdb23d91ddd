package io.slotwright.node.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodesConfTest {
    private static String withIds(String text) {
        return text.replace("<a>", "a".repeat(40))
                .replace("<b>", "b".repeat(40))
                .replace("<c>", "c".repeat(40));
    }

    @Test
    void writesBackWhatRedis72Wrote() {
        String text = withIds("""
                <a> fd00::1:7000@17000,pod-0,nodename=first,tls-port=7443,shard-id=<c> myself,master - 0 0 3 disconnected 0-99 200 [5->-<b>] [300-<-<b>]
                <b> :0@0,,tls-port=0,shard-id=<c> slave,fail,noaddr <a> 0 0 3 disconnected
                vars currentEpoch 9 lastVoteEpoch 8
                """);
        ClusterView view = NodesConf.parse(text);
        assertThat(view.myself().address()).isEqualTo(new NodeAddress("fd00::1", 7000, 7443, 17_000));
        assertThat(view.myself().slots().size()).isEqualTo(101);
        assertThat(NodesConf.format(view, false)).isEqualTo(text);
    }

    @Test
    void derivesShardsForOlderFiles() {
        ClusterView view = NodesConf.parse(withIds("""
                <a> 10.0.0.1:7000@17000 myself,master - 0 0 1 connected 0-16383
                <b> 10.0.0.2:7000 slave <a> 0 0 1 connected
                """));
        assertThat(view.nodes())
                .allMatch(node -> node.shardId().equals(view.myself().shardId())
                        && node.address().busPort() == 17_000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <a> :1@2 myself,master - 0 0 | line 1: a node needs 8 fields
            abc :1@2 myself,master - 0 0 0 connected | line 1: a node id
            <a> nowhere myself,master - 0 0 0 connected | is not ip:port
            <a> :1@2 myself,boss - 0 0 0 connected | unknown flag 'boss'
            <a> :1@2 myself,master - 0 0 0 connected 16384 | from 0 to 16383
            <a> :1@2 myself,master - 0 0 0 connected 9-1 | runs backwards
            <a> :1@2 master - 0 0 0 connected | the flag myself
            """)
    void namesWhatIsWrong(String line, String complaint) {
        assertThatThrownBy(() -> NodesConf.parse(withIds(line))).hasMessageContaining(complaint);
    }
}
