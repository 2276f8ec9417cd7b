package livecut.relay;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;

/** The service's end of the relay. Whoever may call these can read and forge every answer. */
public final class RelayProcedures {
    private static final long MAX_WAIT_MILLIS = 10_000;

    @Context public Relay relay;
    @Context public TerminationGuard guard;

    /** Whether the caller still waits. */
    public record Receipt(boolean wanted) {}

    public RelayProcedures() {}

    @Admin
    @Procedure(name = "livecut.relay.poll", mode = Mode.READ)
    @Description("For the livecut service: wait for calls to answer.")
    public Stream<Relay.Work> poll(
            @Name("running") List<String> running, @Name("waitMillis") long waitMillis) {
        return Stream.of(relay.poll(running, Math.min(waitMillis, MAX_WAIT_MILLIS), guard));
    }

    @Admin
    @Procedure(name = "livecut.relay.answer", mode = Mode.READ)
    @Description("For the livecut service: send one page of an answer.")
    public Stream<Receipt> answer(
            @Name("id") String id,
            @Name("rowCount") long rowCount,
            @Name("columns") Map<String, Object> columns,
            @Name("shared") Map<String, Object> shared,
            @Name("last") boolean last) {
        Page page = new Page(Math.toIntExact(rowCount), columns, shared);
        return Stream.of(new Receipt(relay.answer(id, page, last, guard)));
    }

    @Admin
    @Procedure(name = "livecut.relay.offer", mode = Mode.READ)
    @Description("For the livecut service: send the first rows, and learn whether more are wanted.")
    public Stream<Receipt> offer(
            @Name("id") String id,
            @Name("rowCount") long rowCount,
            @Name("columns") Map<String, Object> columns,
            @Name("shared") Map<String, Object> shared,
            @Name("waitMillis") long waitMillis) {
        Page page = new Page(Math.toIntExact(rowCount), columns, shared);
        long wait = Math.min(waitMillis, MAX_WAIT_MILLIS);
        return Stream.of(new Receipt(relay.offer(id, page, wait, guard)));
    }

    @Admin
    @Procedure(name = "livecut.relay.fail", mode = Mode.READ)
    @Description("For the livecut service: end a call with an error.")
    public void fail(@Name("id") String id, @Name("message") String message) {
        relay.fail(id, message);
    }
}
