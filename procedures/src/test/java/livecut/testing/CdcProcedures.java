package livecut.testing;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** A stand-in for Enterprise Edition's db.cdc.*, written from its manual. testing.cdc turns it on. */
public class CdcProcedures {
    public record Identifier(String id) {}

    public record Change(String id, long txId, long seq, Map<String, Object> metadata, Map<String, Object> event) {}

    @Procedure("db.cdc.current")
    public Stream<Identifier> current() throws InterruptedException {
        return Stream.of(new Identifier(CdcLog.enabled().now()));
    }

    @Procedure("db.cdc.query")
    public Stream<Change> query(
            @Name(value = "from", defaultValue = "") String from,
            @Name(value = "selectors", defaultValue = "[]") List<Map<String, Object>> selectors)
            throws InterruptedException {
        CdcLog log = CdcLog.enabled();
        List<Change> changes = log.after(from);
        String query = log.queriesToPass-- > 0 ? null : log.afterNextQuery.getAndSet(null);
        if (query != null) {
            // On a thread of its own, since this procedure may not write.
            Thread writer = new Thread(() -> log.database.executeTransactionally(query));
            writer.start();
            writer.join();
        }
        return changes.stream()
                .filter(change -> selectors.isEmpty()
                        || selectors.stream().anyMatch(selector -> matches(selector, change.event)));
    }

    private static boolean matches(Map<String, Object> selector, Map<String, Object> event) {
        return selector.entrySet().stream().allMatch(condition -> switch (condition.getKey()) {
            case "select" -> List.of("e", event.get("eventType")).contains(condition.getValue());
            case "operation", "type" -> condition.getValue().equals(event.get(condition.getKey()));
            case "labels" -> ((List<?>) condition.getValue()).stream().allMatch(label -> hasLabel(event, label));
            case "changesTo" -> ((List<?>) condition.getValue()).stream().allMatch(key -> changes(event, key));
            default -> throw new IllegalArgumentException("The stand-in has no selector " + condition.getKey());
        });
    }

    private static boolean changes(Map<String, Object> event, Object key) {
        Map<?, ?> state = (Map<?, ?>) event.get("state");
        return !Objects.deepEquals(property(state.get("before"), key), property(state.get("after"), key));
    }

    private static Object property(Object side, Object key) {
        return side instanceof Map<?, ?> map ? ((Map<?, ?>) map.get("properties")).get(key) : null;
    }

    private static boolean hasLabel(Map<String, Object> event, Object label) {
        Map<?, ?> state = (Map<?, ?>) event.get("state");
        return Stream.of(event, state.get("before"), state.get("after"))
                .anyMatch(part -> part instanceof Map<?, ?> map
                        && map.get("labels") instanceof List<?> labels
                        && labels.contains(label));
    }
}
