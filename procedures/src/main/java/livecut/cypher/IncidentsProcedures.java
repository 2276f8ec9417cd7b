package livecut.cypher;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import livecut.relay.Relayed;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Written by `python -m tools.derive` from livecut/questions/declared/incidents.py. */
public final class IncidentsProcedures extends Relayed {
    public IncidentsProcedures() {}

    public record IncidentsRow(
            String id, String graphName, String rule, String status, ZonedDateTime since,
            ZonedDateTime resolvedAt, String summary, Long nodeCount, Double impact, Long remaining,
            List<Map<String, Object>> nodes, Map<String, Object> cause) {}

    @Procedure(name = "livecut.incidents", mode = Mode.READ)
    @Description("The incidents of every graph, or of the one named: first those that fire, newest first.")
    public Stream<IncidentsRow> incidents(
            @Name(value = "graphName", defaultValue = "") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("incidents", graphName, configuration, IncidentsRow.class);
    }
}
