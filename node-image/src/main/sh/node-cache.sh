# Sourced by slotwright-node. choose_cache ARGUMENTS... sets cache_options, to write or to use the JVM's cache.
#
# The cache holds classes and the profiles of a rehearsal. It holds no machine code, since an image may run on another
# processor than the one that built it. It fits one width of references, so heaps above about 30 GB have a second cache.
cache=$lib/slotwright-node.aot
wide_cache=$lib/slotwright-node-wide.aot
portable="-XX:+UnlockDiagnosticVMOptions -XX:-AOTAdapterCaching -Xlog:aot=off"

record_options() {
    # In a heap of 512 MB or less, Netty would allocate its buffers with other code than it does in most nodes.
    cache_options="-XX:AOTCacheOutput=$cache $portable -Xmx640m"
    # What is compiled now is compiled at every start. These are busy only in loading and linking, which the cache spares.
    for classes in jdk/internal/classfile/ java/lang/classfile/ jdk/internal/constant/ jdk/internal/loader/ java/util/zip/ \
        java/net/URL java/lang/invoke/MethodType java/lang/invoke/MemberName sun/invoke/; do
        cache_options="$cache_options -XX:CompileCommand=exclude,$classes*.*"
    done
}

replay_options() {
    # Rehearsed code is compiled, and then optimized, as soon as its use is noticed. So both are put off to the counts of
    # other code. Otherwise a hundred connections would have the compiler hold up clients to save microseconds.
    cache_options="-XX:AOTCache=$cache $portable -XX:Tier0InvokeNotifyFreqLog=11
        -XX:Tier2InvokeNotifyFreqLog=17 -XX:Tier2BackedgeNotifyFreqLog=20"
    # Java 25 keeps code slow for up to 250 times as long if it is used otherwise than in the rehearsal. These two flags
    # are diagnostic, so a later Java may refuse them.
    case $java_version in
    25*) cache_options="$cache_options -XX:Tier0ProfileDelayFactor=1 -XX:Tier2ProfileDelayFactor=10" ;;
    esac
}

# The width depends on the heap and its collector. Asking the JVM takes a tenth of a start, so small heaps skip it.
has_wide_references() {
    overrides=
    for option in ${SLOTWRIGHT_JAVA_OPTS:-}; do
        case $option in -Xmx* | -XX:MaxHeapSize=* | -XX:MaxRAM* | -XX:?UseCompressedOops) overrides="$overrides $option" ;; esac
    done
    [ -n "$overrides" ] || [ "$heap" -gt 28000 ] || return 1
    # shellcheck disable=SC2086
    case $(unset JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS
        "$java_home/bin/java" $heap_options $collector $overrides -XX:-UsePerfData -Xlog:gc+init --version 2>&1) in
    *"Compressed Oops: Disabled"*) return 0 ;;
    *) return 1 ;;
    esac
}

choose_cache() {
    cache_options=
    if [ "$*" != --prepare ]; then
        if [ -r "$wide_cache" ] && has_wide_references; then
            cache=$wide_cache
        fi
        [ ! -r "$cache" ] || replay_options
        return
    fi
    case ${SLOTWRIGHT_JAVA_OPTS:-} in
    *-XX:-UseCompressedOops*) cache=$wide_cache ;;
    *) SLOTWRIGHT_JAVA_OPTS="${SLOTWRIGHT_JAVA_OPTS:-} -XX:-UseCompressedOops" "$bin/slotwright-node" --prepare ;;
    esac
    record_options
}
