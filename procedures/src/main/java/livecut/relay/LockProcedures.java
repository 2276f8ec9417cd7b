package livecut.relay;

import java.util.stream.Stream;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Procedure;

/** Lets the service's write transactions give way to users'. */
public final class LockProcedures {
    @Context public LockPatience patience;

    /** Whether this Neo4j allowed it. */
    public record Outcome(boolean givesWay) {}

    public LockProcedures() {}

    @Admin
    @Procedure(name = "livecut.relay.giveWay", mode = Mode.READ)
    @Description("For the livecut service: make this transaction fail rather than wait for a lock.")
    public Stream<Outcome> giveWay() {
        return Stream.of(new Outcome(patience.shorten()));
    }
}
