package io.slotwright.operator.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.operator.settings.Option;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Writes docs/reference.md from the CRDs' schemas. */
final class Reference {
    private final StringBuilder page = new StringBuilder("""
            # Resource reference

            Generated from the fields by `make crds`. `kubectl explain rdc.spec` shows the same text.
            """);

    private Reference() {}

    static String page(List<JsonNode> crds, Collection<Option> options) {
        Reference reference = new Reference();
        crds.forEach(reference::resource);
        reference.options(options);
        return reference.page.toString();
    }

    private void resource(JsonNode crd) {
        JsonNode schema = crd.at("/spec/versions/0/schema/openAPIV3Schema");
        page.append("\n## ").append(crd.at("/spec/names/kind").asText()).append('\n');
        for (String part : List.of("spec", "status")) {
            page.append("\n| Field | Type | Default | Meaning |\n|---|---|---|---|\n");
            fields(part, schema.path("properties").path(part));
        }
        List<String> rules = schema.findValues("x-kubernetes-validations").stream()
                .flatMap(JsonNode::valueStream)
                .map(rule -> "- " + rule.path("message").asText() + ".\n")
                .sorted()
                .toList();
        if (!rules.isEmpty()) {
            page.append("\nThe API server also holds these rules:\n\n").append(String.join("", rules));
        }
    }

    /** Fields without a description belong to Kubernetes' own types, which it documents. */
    private void fields(String path, JsonNode object) {
        object.path("properties").forEachEntry((name, field) -> {
            if (!field.has("description")) {
                return;
            }
            boolean required = object.path("required")
                    .valueStream()
                    .anyMatch(each -> each.asText().equals(name));
            String fallback = field.path("default").asText();
            row(
                    "`" + path + "." + name + "`",
                    type(field),
                    required ? "required" : code(fallback),
                    field.get("description").asText());
            fields(path + "." + name, field);
            fields(path + "." + name + "[]", field.path("items"));
        });
    }

    private static String type(JsonNode field) {
        if (field.has("enum")) {
            return field.get("enum")
                    .valueStream()
                    .map(each -> code(each.asText()))
                    .collect(Collectors.joining(", "));
        }
        String type = field.path("type").asText("object");
        return field.has("minimum") && field.has("maximum")
                ? field.get("minimum").asLong() + " to " + field.get("maximum").asLong()
                : type;
    }

    private void options(Collection<Option> options) {
        page.append("""

                ## Options of spec.config

                Each means what it does in Redis. The operator sets live options back to what the spec says, so a
                `CONFIG SET` by hand does not last. It changes a few of the server's defaults; see
                [operations](operations.md#options).

                | Option | Applies | Takes | Server default |
                |---|---|---|---|
                """);
        for (Option option : options) {
            row(code(option.name()), option.live() ? "live" : "by restart", takes(option), code(option.fallback()));
        }
    }

    private static String takes(Option option) {
        List<String> details = option.kind().subList(1, option.kind().size());
        return switch (option.kind().getFirst()) {
            case "choice" -> details.stream().map(Reference::code).collect(Collectors.joining(", "));
            case "number" ->
                details.getFirst() + (details.getLast().equals("2147483647") ? " or more" : " to " + details.getLast());
            case "bytes" -> "a size, such as `64mb`";
            default -> "as in Redis";
        };
    }

    private static String code(String text) {
        return text.isEmpty() ? "" : "`" + text + "`";
    }

    private void row(String... cells) {
        List<String> escaped = new ArrayList<>();
        for (String cell : cells) {
            escaped.add(cell.replace("|", "\\|").replace("*", "\\*"));
        }
        page.append("| ").append(String.join(" | ", escaped)).append(" |\n");
    }
}
