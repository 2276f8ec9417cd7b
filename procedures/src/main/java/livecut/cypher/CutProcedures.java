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

/** Minimum cuts, weak cuts, and the weight of a given cut. */
public final class CutProcedures extends Relayed {
    public record Side(
            Node node, long nodeId, long side, double minCut, boolean exact, double lowerBound,
            double upperBound, Double verifiedWeight, long skippedRelationships,
            List<String> warnings, ZonedDateTime asOf) {}

    public record Stats(
            double minCut, boolean exact, double lowerBound, double upperBound, long sideSize,
            long nodeCount, long relationshipCount, List<Relationship> relationships,
            Double verifiedWeight, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf, String method, long computeMillis,
            Map<String, Object> configuration) {}

    public record Written(
            double minCut, boolean exact, double lowerBound, double upperBound, long sideSize,
            long nodeCount, long relationshipCount, List<Relationship> relationships,
            Double verifiedWeight, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf, String method, long computeMillis,
            Map<String, Object> configuration, long nodePropertiesWritten, long writeMillis) {}

    public record Value(
            double value, boolean exact, double lowerBound, double upperBound, long sideSize,
            List<Relationship> relationships, Double verifiedWeight, long skippedRelationships,
            List<String> warnings, ZonedDateTime asOf) {}

    public record WeakCut(
            long rank, double value, boolean exact, double lowerBound, double upperBound,
            long sideSize, List<Node> nodes, List<Relationship> relationships,
            Double verifiedWeight, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf) {}

    public CutProcedures() {}

    @Procedure(name = "livecut.minCut.stream", mode = Mode.READ)
    @Description("Each node's side of a minimum cut. Direction is ignored.")
    public Stream<Side> minCutStream(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("minCut.stream", graphName, configuration, Side.class);
    }

    @Procedure(name = "livecut.minCut.stats", mode = Mode.READ)
    @Description("The weight of a minimum cut, with its bounds. Direction is ignored.")
    public Stream<Stats> minCutStats(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("minCut.stats", graphName, configuration, Stats.class);
    }

    @Admin
    @Procedure(name = "livecut.minCut.write", mode = Mode.WRITE)
    @Description("Store each node's side of a minimum cut in writeProperty, once.")
    public Stream<Written> minCutWrite(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return order("minCut.write", graphName, configuration, Written.class);
    }

    @Procedure(name = "livecut.cut.value", mode = Mode.READ)
    @Description("The weight of the relationships that leave a set of nodes.")
    public Stream<Value> cutValue(
            @Name("graphName") String graphName,
            @Name("nodes") Object nodes,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("cut.value", graphName, with(configuration, "nodes", nodes), Value.class);
    }

    @Procedure(name = "livecut.weakCuts", mode = Mode.READ)
    @Description("Search for the weakest cuts with at least minSideSize nodes on each side.")
    public Stream<WeakCut> weakCuts(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("weakCuts", graphName, configuration, WeakCut.class);
    }
}
