package livecut.cypher;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import livecut.relay.Relayed;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Written by `python -m tools.derive` from livecut/questions/declared/connectivity.py. */
public final class ConnectivityProcedures extends Relayed {
    public ConnectivityProcedures() {}

    public record ComponentsRow(
            Node node, long nodeId, long componentId, long componentSize, long componentCount,
            boolean exact, long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.components", mode = Mode.READ)
    @Description("Each node's connected component, numbered from the largest.")
    public Stream<ComponentsRow> components(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("components", graphName, configuration, ComponentsRow.class);
    }

    public record BridgesRow(
            Node from, Node to, double weight, long sideSize, List<Long> remainingSizes,
            boolean exact, long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.bridges", mode = Mode.READ)
    @Description("The relationships whose loss alone would split a component.")
    public Stream<BridgesRow> bridges(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("bridges", graphName, configuration, BridgesRow.class);
    }

    public record ArticulationPointsRow(
            Node node, long nodeId, Map<String, Object> resultingComponents, boolean exact,
            long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.articulationPoints", mode = Mode.READ)
    @Description("The nodes whose loss alone would split a component.")
    public Stream<ArticulationPointsRow> articulationPoints(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("articulationPoints", graphName, configuration, ArticulationPointsRow.class);
    }
}
