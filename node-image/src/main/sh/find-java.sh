# Sourced by the launchers and the build. Sets java_home to a Java 25 or newer, even where the default is older.
# The version is read from the release file, since starting a JVM to ask would double a node's start time.
is_java_25() {
    [ -x "$1/bin/${java_tool:-java}" ] && [ -r "$1/release" ] || return 1
    while IFS= read -r line; do
        case $line in JAVA_VERSION=\"2[5-9]* | JAVA_VERSION=\"[3-9][0-9]*) java_version=${line#*\"} && return 0 ;; esac
    done <"$1/release"
    return 1
}

find_java() {
    java_home=${JAVA_HOME:-}
    is_java_25 "$java_home" && return
    on_path=$(command -v java) && on_path=$(readlink -f "$on_path")
    for java_home in "${on_path%/bin/java}" /usr/lib/jvm/* /opt/java/* "${HOME:-}"/.sdkman/candidates/java/* \
        /Library/Java/JavaVirtualMachines/*/Contents/Home; do
        is_java_25 "$java_home" && return
    done
    echo "Slotwright needs Java 25. Install one (Eclipse Temurin 25, or 'sdk install java 25-tem') and set JAVA_HOME to it." >&2
    exit 1
}

find_java
