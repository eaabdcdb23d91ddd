# A thin front to Maven. See README.md for what each target is for.
SHELL := /bin/bash
.SHELLFLAGS := -euo pipefail -c
.NOTPARALLEL:
.PHONY: run test test-full dist build images crds e2e e2e-full bench fuzz format clean

export JAVA_HOME := $(shell java_tool=javac; . node-image/src/main/sh/find-java.sh && echo "$$java_home")
ifeq ($(JAVA_HOME),)
$(error no JDK 25 found)
endif
MVN := mvn --batch-mode --no-transfer-progress
PRODUCT := --projects node-image,operator

run: build
	target/dist/bin/slotwright local -f crds/examples/cluster.yaml

# Classes compiled without the linter would be taken as up to date, so they go first.
test:
	rm -rf */target/classes */target/test-classes */target/maven-status
	e2e/tools/redis
	$(MVN) -Plint $(PRODUCT) $(TEST_FLAGS) package
	tools/assemble
	$(MVN) -Plint --projects e2e $(TEST_FLAGS) test

# One test holds 1,000 simulated nodes in its heap.
test-full:
	$(MAKE) test TEST_FLAGS="-Dtests.excluded=none -Dtests.heap=12g"

build:
	$(MVN) --quiet $(PRODUCT) -Dmaven.test.skip package
	tools/assemble

dist: build
	tar -C target --transform 's,^dist,slotwright,' -czf target/slotwright.tar.gz dist

images: build
	tools/images $(JRE)

# The CRDs come from the operator's api package, and their reference from the CRDs. A test holds them together.
crds:
	$(MVN) --quiet --projects operator -Dtest=GeneratedFilesTest -Dslotwright.regenerate=true test

# Nothing in the private Kubernetes reaches a package registry, so the class path is resolved first.
E2E_FLAGS := --exclude-tag full
e2e: build
	$(MVN) --quiet --projects e2e test-compile dependency:build-classpath -Dmdep.outputFile=target/classpath
	e2e/kube/run-tests $(E2E_FLAGS)

e2e-full:
	e2e/tools/redis && e2e/tools/versitygw && e2e/tools/prometheus
	$(MAKE) e2e E2E_FLAGS=

# A pause of the benchmark would count against the server. The second compiler tier causes them whenever it starts over.
STEADY_JVM := -XX:+UseSerialGC -Xmn1g -Xms2g -XX:TieredStopAtLevel=1

# The driver and its load take the second core, and each server the first.
bench: build
	$(MVN) --quiet --projects node-image,e2e test-compile dependency:build-classpath -Dmdep.outputFile=target/classpath
	target/dist/bin/slotwright-node --prepare
	taskset -c 1 "$$JAVA_HOME/bin/java" $(STEADY_JVM) --enable-native-access=ALL-UNNAMED -Dslotwright.root="$$PWD" \
		-cp "e2e/target/test-classes:$$(cat e2e/target/classpath)" io.slotwright.e2e.bench.Bench

FUZZ_SECONDS := 60
fuzz:
	$(MVN) --quiet --projects node-image -DskipTests package
	tools/fuzz $(FUZZ_SECONDS)

format:
	$(MVN) spotless:apply

clean:
	rm -rf target */target
