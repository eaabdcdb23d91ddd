package io.slotwright.operator;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.slotwright.operator.plan.Planner;
import org.junit.jupiter.api.Test;

/** The direction of imports. */
class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .importUrl(Planner.class.getProtectionDomain().getCodeSource().getLocation());

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.slotwright.operator.(*)..")
                .should()
                .beFreeOfCycles()
                .check(PRODUCT);
    }

    @Test
    void thePlannerHasNoClockNoRandomnessAndNoWayOut() {
        noClasses()
                .that()
                .resideInAPackage("..operator.plan..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "java\\.(io|net|nio|time)\\..*|.*Random.*|redis\\..*|io\\.fabric8\\..*|.*\\.(Connector|NodeLink)")
                .check(PRODUCT);
    }

    @Test
    void whatLocalModeSharesKnowsNothingOfKubernetesOrQuarkus() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "..operator.observe..", "..operator.plan..", "..operator.act..", "..operator.local..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..operator.kubernetes..", "io.javaoperatorsdk..", "io.quarkus..")
                .check(PRODUCT);
    }

    @Test
    void noCodeIsSharedWithTheServer() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.slotwright.node..")
                .check(PRODUCT);
    }
}
