package io.slotwright.node;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses SERVER = new ClassFileImporter()
            .withImportOption(location -> !location.contains("/test-classes/") && !location.contains("/test/"))
            .importPackages("io.slotwright.node");

    @Test
    void importsPointOneWay() {
        slices().matching("io.slotwright.node.(*)..").should().beFreeOfCycles().check(SERVER);
    }

    @Test
    void theProtocolCoresHaveNoNetworkFilesThreadsOrClock() {
        noClasses()
                .that()
                .resideInAnyPackage("io.slotwright.node.cluster..", "io.slotwright.node.sentinel..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.netty..", "java.nio.file..", "java.nio.channels..", "io.slotwright.node.engine..")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Thread.class, System.class)
                .check(SERVER);
    }

    @Test
    void theStoreKnowsNothingAboveIt() {
        classes()
                .that()
                .resideInAPackage("io.slotwright.node.store")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "java..", "org.jspecify..", "io.slotwright.node.store", "io.slotwright.node.base", "")
                .check(SERVER);
    }
}
