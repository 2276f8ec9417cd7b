package livecut;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.neo4j.graphdb.GraphDatabaseService;

/** State that procedures share, one value for each database. Keep it in a static field. */
public final class PerDatabase<T> {
    private final Map<String, T> values = new ConcurrentHashMap<>();
    private final Supplier<T> create;

    public PerDatabase(Supplier<T> create) {
        this.create = create;
    }

    public T get(GraphDatabaseService database) {
        return values.computeIfAbsent(database.databaseName(), name -> create.get());
    }
}
