package livecut.cypher;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import livecut.relay.Relayed;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Written by `python -m tools.derive` from livecut/questions/declared/watches.py. */
public final class WatchesProcedures extends Relayed {
    public WatchesProcedures() {}

    public record WatchCreateRow(
            String watchName, Double minCut, boolean exact, Double lowerBound, Double upperBound,
            Double alertBelow, long sourceCount, long targetCount, String problem,
            List<String> warnings, Map<String, Object> configuration, ZonedDateTime asOf) {}

    @Admin
    @Procedure(name = "livecut.watch.create", mode = Mode.WRITE)
    @Description("Keep the minimum cut between two sets of nodes current, with an alert and a history.")
    public Stream<WatchCreateRow> watchCreate(
            @Name("graphName") String graphName,
            @Name("watchName") String watchName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        configuration = with(configuration, "watchName", watchName);
        return order("watch.create", graphName, configuration, WatchCreateRow.class);
    }

    public record WatchListRow(
            String graphName, String watchName, Double minCut, boolean exact, Double lowerBound,
            Double upperBound, Double alertBelow, long sourceCount, long targetCount,
            String problem, List<String> warnings, Map<String, Object> configuration,
            ZonedDateTime asOf) {}

    @Procedure(name = "livecut.watch.list", mode = Mode.READ)
    @Description("The present value of each watch of a graph, or of all graphs.")
    public Stream<WatchListRow> watchList(
            @Name(value = "graphName", defaultValue = "") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("watch.list", graphName, configuration, WatchListRow.class);
    }

    public record WatchDropRow(
            String watchName, Double minCut, boolean exact, Double lowerBound, Double upperBound,
            Double alertBelow, long sourceCount, long targetCount, String problem,
            List<String> warnings, Map<String, Object> configuration, ZonedDateTime asOf) {}

    @Admin
    @Procedure(name = "livecut.watch.drop", mode = Mode.WRITE)
    @Description("End a watch, and give its last value.")
    public Stream<WatchDropRow> watchDrop(
            @Name("graphName") String graphName,
            @Name("watchName") String watchName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        configuration = with(configuration, "watchName", watchName);
        return order("watch.drop", graphName, configuration, WatchDropRow.class);
    }
}
