# Sourced by slotwright-node. size_heap ARGUMENTS... sets heap_options, and heap to its most megabytes.
#
# A heap of H bytes holds (H - 32 MB) / 1.3 of data; the server refuses writes or evicts beyond that, whatever
# maxmemory says. The JVM needs about 100 MB and a twentieth of the heap beside it.
megabyte=1048576

# Prints the last maxmemory of the config file, its includes and the flags, in megabytes; 0 if there is none.
configured_megabytes() {
    awk -- '
        function note(value,    unit) {
            value = tolower(value); gsub(/["\047]/, "", value)
            unit = value; sub(/^[0-9]+/, "", unit)
            bytes = value * (length(unit) == 2 ? 1024 : 1000) ^ (unit == "" ? 0 : index("kmg", substr(unit, 1, 1)))
        }
        function scan(file, depth,    line, word) {
            while (depth < 16 && (getline line < file) > 0) {
                sub(/^\357\273\277/, "", line); gsub(/\r/, "", line); split(line, word)
                if (tolower(word[1]) == "maxmemory") note(word[2])
                if (tolower(word[1]) == "include") { gsub(/["\047]/, "", word[2]); if (word[2] != file) scan(word[2], depth + 1) }
            }
            close(file)
        }
        BEGIN {
            if (ARGC > 1 && ARGV[1] !~ /^-/) scan(ARGV[1], 0)
            for (i = 1; i < ARGC - 1; i++) if (tolower(ARGV[i]) == "--maxmemory") note(ARGV[i + 1])
            printf "%d\n", (bytes + 1048575) / 1048576
        }' "$@" 2>/dev/null || echo 0
}

# Sets limit to the container's memory limit in megabytes; 0 if there is none.
container_megabytes() {
    limit=0
    for file in /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes; do
        [ -r "$file" ] && read -r bytes <"$file" || continue
        # Without a limit, version 2 says "max" and version 1 a number of 19 digits.
        [ "$bytes" = max ] || [ ${#bytes} -gt 15 ] || limit=$((bytes / megabyte))
    done
}

# Huge pages spare a lookup most of its address translation, and with no fork there is no copying on write to fear.
# They cost about 25 MB, which a small container cannot spare.
wants_huge_pages() {
    mode=/sys/kernel/mm/transparent_hugepage/enabled
    [ "$limit" -eq 0 ] || [ "$limit" -ge 1024 ] || return 1
    [ -r $mode ] && read -r mode <$mode && [ "${mode#*\[never\]}" = "$mode" ]
}

size_heap() {
    data=$(configured_megabytes "$@")
    container_megabytes
    if [ "$limit" -gt 0 ]; then
        heap=$(((limit - 100) * 20 / 21))
        [ "$heap" -ge 48 ] || heap=48
        fits=$(((heap - 32) * 10 / 13))
        heap_options="-Xmx${heap}m -Dslotwright.maxmemory=$((fits * megabyte))"
    elif [ "$data" -gt 0 ]; then
        # Heap is only taken as it is used. The spare room lets CONFIG SET raise maxmemory later.
        heap=$((data * 2 + 256))
        heap_options="-Xmx${heap}m"
    else
        machine_kilobytes=0
        [ ! -r /proc/meminfo ] || read -r _ machine_kilobytes _ </proc/meminfo
        heap=$((machine_kilobytes * 3 / 4096))
        heap_options="-XX:MaxRAMPercentage=75"
    fi
    if wants_huge_pages; then
        heap_options="$heap_options -XX:+UseTransparentHugePages"
    fi
}
