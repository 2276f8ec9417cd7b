package livecut.relay;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.TerminationGuard;

/** The base of procedures that the service answers. */
public abstract class Relayed {
    @Context public Transaction transaction;
    @Context public TerminationGuard guard;
    @Context public Relay relay;
    @Context public CallerLocks locks;

    protected Relayed() {}

    /** Asks the service a question, and streams the answer as it is read. */
    protected <R extends Record> Stream<R> ask(
            String procedure, String graphName, Map<String, Object> configuration, Class<R> row) {
        Call call = new Call(procedure, graphName, plainMap(configuration));
        RowReader<R> reader = new RowReader<>(row, transaction);
        relay.open(call);
        try {
            // Wait here, so that the work is done even if the query reads no row.
            Rows<R> rows = new Rows<>(call, reader, relay.nextPage(call, guard));
            return StreamSupport.stream(rows, false).onClose(() -> relay.close(call));
        } catch (RuntimeException | Error e) {
            relay.close(call);
            throw e;
        }
    }

    /** As {@link #ask}, for a call on which the service writes to the database. */
    protected <R extends Record> Stream<R> order(
            String procedure, String graphName, Map<String, Object> configuration, Class<R> row) {
        if (locks.areHeld()) {
            throw new CallException(
                    "livecut." + procedure + " writes in transactions of its own, which would wait"
                            + " on this transaction's locks. Commit first, then call it.");
        }
        return ask(procedure, graphName, configuration, row);
    }

    /** The service takes a procedure's other arguments as keys of its configuration. */
    protected static Map<String, Object> with(
            Map<String, Object> configuration, String key, Object argument) {
        Map<String, Object> all = new HashMap<>(configuration == null ? Map.of() : configuration);
        if (all.containsKey(key)) {
            throw new CallException(key + " is an argument, not a key of the configuration.");
        }
        all.put(key, argument);
        return all;
    }

    private static Map<String, Object> plainMap(Map<?, ?> map) {
        Map<String, Object> copy = new HashMap<>();
        if (map != null) {
            map.forEach((key, value) -> copy.put((String) key, plain(value)));
        }
        return copy;
    }

    /** An entity belongs to the caller's transaction and must not reach another thread. */
    private static Object plain(Object value) {
        if (value instanceof Entity entity) {
            return entity.getElementId();
        }
        if (value instanceof List<?> list) {
            return list.stream().map(Relayed::plain).toList();
        }
        if (value instanceof Map<?, ?> map) {
            return plainMap(map);
        }
        if (value instanceof Path) {
            throw new CallException("Give nodes(path) or relationships(path), not a path.");
        }
        return value;
    }

    private final class Rows<R extends Record> extends Spliterators.AbstractSpliterator<R> {
        private final Call call;
        private final RowReader<R> reader;
        private Page page;
        private int next;

        Rows(Call call, RowReader<R> reader, Page first) {
            super(Long.MAX_VALUE, Spliterator.ORDERED);
            this.call = call;
            this.reader = reader;
            this.page = first;
        }

        @Override
        public boolean tryAdvance(Consumer<? super R> action) {
            while (page != null) {
                if (next == page.rowCount()) {
                    page = relay.nextPage(call, guard);
                    next = 0;
                    continue;
                }
                R row = reader.read(page, next++);
                if (row != null) {
                    action.accept(row);
                    return true;
                }
            }
            relay.close(call);
            return false;
        }
    }
}
