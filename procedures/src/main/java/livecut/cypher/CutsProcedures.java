package livecut.cypher;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import livecut.relay.Relayed;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Written by `python -m tools.derive` from livecut/questions/declared/cuts.py. */
public final class CutsProcedures extends Relayed {
    public CutsProcedures() {}

    public record MinCutStreamRow(
            Node node, long nodeId, long side, double minCut, boolean exact, double lowerBound,
            double upperBound, Double verifiedWeight, long skippedRelationships,
            List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.minCut.stream", mode = Mode.READ)
    @Description("Each node's side of a minimum cut. Direction is ignored.")
    public Stream<MinCutStreamRow> minCutStream(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("minCut.stream", graphName, configuration, MinCutStreamRow.class);
    }

    public record MinCutStatsRow(
            double minCut, boolean exact, double lowerBound, double upperBound, long sideSize,
            long nodeCount, long relationshipCount, List<Relationship> relationships,
            Double verifiedWeight, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf, String method, long computeMillis,
            Map<String, Object> configuration) {}

    @Procedure(name = "livecut.minCut.stats", mode = Mode.READ)
    @Description("The weight of a minimum cut, with its bounds. Direction is ignored.")
    public Stream<MinCutStatsRow> minCutStats(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("minCut.stats", graphName, configuration, MinCutStatsRow.class);
    }

    public record MinCutWriteRow(
            double minCut, boolean exact, double lowerBound, double upperBound, long sideSize,
            long nodeCount, long relationshipCount, List<Relationship> relationships,
            Double verifiedWeight, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf, String method, long computeMillis,
            Map<String, Object> configuration, long nodePropertiesWritten, long writeMillis) {}

    @Admin
    @Procedure(name = "livecut.minCut.write", mode = Mode.WRITE)
    @Description("Store each node's side of a minimum cut in writeProperty, once.")
    public Stream<MinCutWriteRow> minCutWrite(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return order("minCut.write", graphName, configuration, MinCutWriteRow.class);
    }

    public record CutValueRow(
            double value, boolean exact, double lowerBound, double upperBound, long sideSize,
            List<Relationship> relationships, Double verifiedWeight, long skippedRelationships,
            List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.cut.value", mode = Mode.READ)
    @Description("The weight of the relationships that leave a set of nodes.")
    public Stream<CutValueRow> cutValue(
            @Name("graphName") String graphName,
            @Name("nodes") Object nodes,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        configuration = with(configuration, "nodes", nodes);
        return ask("cut.value", graphName, configuration, CutValueRow.class);
    }

    public record WeakCutsRow(
            long rank, double value, boolean exact, double lowerBound, double upperBound,
            long sideSize, List<Node> nodes, List<Relationship> relationships,
            Double verifiedWeight, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf) {}

    @Procedure(name = "livecut.weakCuts", mode = Mode.READ)
    @Description("Search for the weakest cuts with at least minSideSize nodes on each side.")
    public Stream<WeakCutsRow> weakCuts(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("weakCuts", graphName, configuration, WeakCutsRow.class);
    }
}
