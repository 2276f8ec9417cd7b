package livecut.cypher;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import livecut.relay.Relayed;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Written by `python -m tools.derive` from livecut/questions/declared/failures.py. */
public final class FailuresProcedures extends Relayed {
    public FailuresProcedures() {}

    public record RedundancyStreamRow(
            Node node, long nodeId, long redundancy, boolean down, double impact, boolean exact,
            long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.redundancy.stream", mode = Mode.READ)
    @Description("Each node's number of link-disjoint paths to the supply, up to 2.")
    public Stream<RedundancyStreamRow> redundancyStream(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("redundancy.stream", graphName, configuration, RedundancyStreamRow.class);
    }

    public record RedundancyStatsRow(
            long cutOffNodes, double cutOffImpact, long exposedNodes, double exposedImpact,
            boolean exact, long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.redundancy.stats", mode = Mode.READ)
    @Description("How many nodes are cut off or one failure away from it, and their impact.")
    public Stream<RedundancyStatsRow> redundancyStats(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("redundancy.stats", graphName, configuration, RedundancyStatsRow.class);
    }

    public record SinglePointsRow(
            long rank, Node node, Node from, Node to, long nodesCutOff, double impact,
            boolean exact, long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.singlePoints", mode = Mode.READ)
    @Description("The links or nodes whose loss alone would cut others off, greatest impact first.")
    public Stream<SinglePointsRow> singlePoints(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("singlePoints", graphName, configuration, SinglePointsRow.class);
    }

    public record FailurePairsRow(
            long rank, List<Relationship> relationships, long nodesCutOff, double impact,
            boolean exact, long classSize, long pairCount, long skippedRelationships,
            List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.failurePairs", mode = Mode.READ)
    @Description("Two links whose joint loss would cut nodes off, greatest impact first.")
    public Stream<FailurePairsRow> failurePairs(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("failurePairs", graphName, configuration, FailurePairsRow.class);
    }

    public record CutOffStreamRow(
            Node node, long nodeId, double impact, boolean exact, long skippedRelationships,
            List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.cutOff.stream", mode = Mode.READ)
    @Description("The nodes that a given failure would cut off, greatest impact first.")
    public Stream<CutOffStreamRow> cutOffStream(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("cutOff.stream", graphName, configuration, CutOffStreamRow.class);
    }

    public record CutOffStatsRow(
            long cutOffNodes, double cutOffImpact, long exposedNodes, double exposedImpact,
            boolean exact, long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.cutOff.stats", mode = Mode.READ)
    @Description("How many nodes a given failure would cut off or leave exposed, and their impact.")
    public Stream<CutOffStatsRow> cutOffStats(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("cutOff.stats", graphName, configuration, CutOffStatsRow.class);
    }

    public record DisjointPathsRow(
            long pathCount, boolean exact, long upperBound, List<Node> separator, long directLinks,
            List<List<Node>> paths, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf) {}

    @Procedure(name = "livecut.disjointPaths", mode = Mode.READ)
    @Description("The paths between two sets that share no node, and the nodes that separate the sets.")
    public Stream<DisjointPathsRow> disjointPaths(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("disjointPaths", graphName, configuration, DisjointPathsRow.class);
    }
}
