package io.slotwright.operator.local;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.InvalidFormatException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.RedisCluster;
import io.slotwright.operator.api.SpecRules;
import io.slotwright.operator.settings.Acl;
import io.slotwright.operator.settings.Settings;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** A RedisCluster read from YAML, and checked as the API server and the operator would. */
public record Manifest(String name, ClusterSpec spec, Settings settings) {
    private static final ObjectMapper YAML = YAMLMapper.builder()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
            .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .build();

    /** Takes the one RedisCluster among the documents, or throws {@link InvalidSpecException} naming the field. */
    public static Manifest parse(String text) {
        JsonNode resource = resource(text);
        if (!resource.path("apiVersion").asText().equals("slotwright.io/v1")) {
            throw new InvalidSpecException("apiVersion must be slotwright.io/v1");
        }
        String name = resource.at("/metadata/name").asText("");
        if (!name.matches(RedisCluster.NAME_PATTERN)) {
            throw new InvalidSpecException(RedisCluster.NAME_RULE);
        }
        if (!resource.path("spec").isObject()) {
            throw new InvalidSpecException("spec is required");
        }
        ClusterSpec spec = spec(resource.path("spec"));
        SpecRules.check(spec);
        Acl.check(spec.users);
        if (spec.bootstrap != null) {
            throw new InvalidSpecException("spec.bootstrap needs Kubernetes; here, use slotwright restore or import");
        }
        return new Manifest(name, spec, Settings.of(spec));
    }

    private static JsonNode resource(String text) {
        try (JsonParser parser = YAML.createParser(text)) {
            List<JsonNode> clusters = YAML.readValues(parser, JsonNode.class).readAll().stream()
                    .filter(document -> document.path("kind").asText().equals("RedisCluster"))
                    .toList();
            if (clusters.size() != 1) {
                throw new InvalidSpecException("one document must have kind RedisCluster, not " + clusters.size());
            }
            return clusters.getFirst();
        } catch (IOException e) {
            String cause = e instanceof JacksonException bad ? bad.getOriginalMessage() : e.getMessage();
            throw new InvalidSpecException("this is not valid YAML: " + cause);
        }
    }

    private static ClusterSpec spec(JsonNode tree) {
        try {
            return YAML.treeToValue(tree, ClusterSpec.class);
        } catch (UnrecognizedPropertyException e) {
            throw new InvalidSpecException(field(e) + " is not a known field");
        } catch (InvalidFormatException e) {
            Object[] choices = e.getTargetType().getEnumConstants();
            throw new InvalidSpecException(field(e) + " cannot be " + e.getValue()
                    + (choices == null ? "" : "; it is one of " + Arrays.toString(choices)));
        } catch (JsonMappingException e) {
            throw new InvalidSpecException(field(e) + " is empty, or of the wrong type");
        } catch (JacksonException e) {
            throw new InvalidSpecException("spec cannot be read: " + e.getOriginalMessage());
        }
    }

    private static String field(JsonMappingException e) {
        return e.getPath().stream()
                .map(step -> step.getFieldName() == null ? "[" + step.getIndex() + "]" : "." + step.getFieldName())
                .collect(Collectors.joining("", "spec", ""));
    }

    /** Throws {@link InvalidSpecException} if a running cluster cannot go from this manifest to that one. */
    void checkChangeTo(Manifest next) {
        if (!name.equals(next.name)) {
            throw new InvalidSpecException("metadata.name cannot change while the cluster runs");
        }
        SpecRules.checkChange(spec, next.spec);
    }

    /** Differs when the nodes need a restart. */
    String revision() {
        return settings.atStart() + " " + spec.restartedAt;
    }
}
