package io.slotwright.e2e.kubernetes;

import com.fasterxml.jackson.databind.JsonNode;

/** A pod as it was when it was read. */
record Pod(JsonNode json) {
    String name() {
        return json.at("/metadata/name").asText();
    }

    String uid() {
        return json.at("/metadata/uid").asText();
    }

    String ip() {
        return json.at("/status/podIP").asText();
    }

    String host() {
        return json.at("/spec/nodeName").asText();
    }

    String label(String name) {
        return json.at("/metadata/labels").path(name).asText();
    }

    boolean sentinel() {
        return label("slotwright.io/shard").equals("sentinel");
    }

    boolean ready() {
        return json.at("/status/conditions")
                .valueStream()
                .anyMatch(each -> each.path("type").asText().equals("Ready")
                        && each.path("status").asText().equals("True"));
    }

    int restarts() {
        return json.at("/status/containerStatuses/0/restartCount").asInt();
    }

    @Override
    public String toString() {
        return name();
    }
}
