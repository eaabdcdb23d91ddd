package io.slotwright.node.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class CompilerBoundariesTest {
    /** The JVM says nothing of a name that matches no method. */
    @Test
    void theLauncherNamesOnlyMethodsThatExist() throws IOException {
        String script = Files.readString(
                Path.of(System.getProperty("slotwright.root"), "node-image/src/main/sh/node-compiler.sh"));

        assertThat(Pattern.compile("([\\w.]+)::(\\w+|\\*)").matcher(script).results())
                .isNotEmpty()
                .allSatisfy(name -> assertThat(classNamed(name.group(1)).getDeclaredMethods())
                        .extracting(Method::getName)
                        .anyMatch(method ->
                                name.group(2).equals("*") || name.group(2).equals(method)));
    }

    private static Class<?> classNamed(String name) throws ClassNotFoundException {
        return Class.forName(name.startsWith("io.") ? name : "io.slotwright.node." + name);
    }
}
