package io.slotwright.node.script;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Libraries;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The loaded libraries. They change under every lock of the store, by replacing the whole set; reads take no lock. */
public final class Functions implements Libraries {
    /** What to do with the libraries that exist already. */
    public enum Policy {
        APPEND,
        REPLACE,
        FLUSH
    }

    /** A function and the library that it is from. */
    public record Found(Library library, Library.Member member) {}

    private record Index(SortedMap<String, Library> libraries, Map<String, Found> functions) {}

    private volatile Index index = new Index(new TreeMap<>(), Map.of());

    /** Loads all of the sources or none, and returns their names. In the error for a taken name, %s stands for it. */
    public List<String> load(List<Blob> sources, Policy policy, boolean timed, String nameTaken) {
        SortedMap<String, Library> next = policy == Policy.FLUSH ? new TreeMap<>() : new TreeMap<>(index.libraries);
        List<String> names = new ArrayList<>();
        for (Blob source : sources) {
            Library library = LibraryLoader.load(source, timed);
            if (next.put(library.name(), library) != null && policy != Policy.REPLACE) {
                throw CommandException.error(nameTaken.replace("%s", library.name()));
            }
            names.add(library.name());
        }
        publish(next);
        return names;
    }

    private void publish(SortedMap<String, Library> libraries) {
        Map<String, Found> functions = new HashMap<>();
        for (Library library : libraries.values()) {
            for (Library.Member member : library.functions()) {
                if (functions.put(member.program().name.toLowerCase(Locale.ROOT), new Found(library, member)) != null) {
                    throw CommandException.error("Function " + member.program().name + " already exists");
                }
            }
        }
        index = new Index(libraries, functions);
    }

    public void delete(String name) {
        SortedMap<String, Library> next = new TreeMap<>(index.libraries);
        if (next.remove(name) == null) {
            throw CommandException.error("Library not found");
        }
        publish(next);
    }

    /** The name may be in any letter case. */
    public @Nullable Found find(Slice name) {
        return index.functions.get(name.text().toLowerCase(Locale.ROOT));
    }

    public List<Library> libraries() {
        return List.copyOf(index.libraries.values());
    }

    public int functionCount() {
        return index.functions.size();
    }

    @Override
    public List<Blob> sources() {
        return libraries().stream().map(Library::source).toList();
    }

    @Override
    public void load(Blob source) {
        load(List.of(source), Policy.REPLACE, false, "");
    }

    @Override
    public void clear() {
        publish(new TreeMap<>());
    }
}
