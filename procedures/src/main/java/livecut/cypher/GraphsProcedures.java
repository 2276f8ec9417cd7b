package livecut.cypher;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import livecut.relay.Relayed;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Written by `python -m tools.derive` from livecut/questions/declared/graphs.py. */
public final class GraphsProcedures extends Relayed {
    public GraphsProcedures() {}

    public record GraphCreateRow(
            String graphName, String state, String error, long nodeCount, long relationshipCount,
            Double minCut, Boolean exact, Double lowerBound, Double upperBound, Long componentCount,
            long skippedRelationships, List<String> warnings, double lagSeconds, String source,
            long sizeInBytes, String memoryUsage, Map<String, Object> configuration) {}

    @Admin
    @Procedure(name = "livecut.graph.create", mode = Mode.WRITE)
    @Description("Follow a graph, and wait until it is loaded.")
    public Stream<GraphCreateRow> graphCreate(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return order("graph.create", graphName, configuration, GraphCreateRow.class);
    }

    public record GraphAlterRow(
            String graphName, String state, String error, long nodeCount, long relationshipCount,
            Double minCut, Boolean exact, Double lowerBound, Double upperBound, Long componentCount,
            long skippedRelationships, List<String> warnings, double lagSeconds, String source,
            long sizeInBytes, String memoryUsage, Map<String, Object> configuration) {}

    @Admin
    @Procedure(name = "livecut.graph.alter", mode = Mode.WRITE)
    @Description("Change some keys of a graph's configuration.")
    public Stream<GraphAlterRow> graphAlter(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return order("graph.alter", graphName, configuration, GraphAlterRow.class);
    }

    public record GraphListRow(
            String graphName, String state, String error, long nodeCount, long relationshipCount,
            Double minCut, Boolean exact, Double lowerBound, Double upperBound, Long componentCount,
            long skippedRelationships, List<String> warnings, double lagSeconds, String source,
            long sizeInBytes, String memoryUsage, Map<String, Object> configuration) {}

    @Procedure(name = "livecut.graph.list", mode = Mode.READ)
    @Description("The followed graphs, or the one named.")
    public Stream<GraphListRow> graphList(
            @Name(value = "graphName", defaultValue = "") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.list", graphName, configuration, GraphListRow.class);
    }

    public record GraphExistsRow(
            String graphName, boolean exists) {}

    @Procedure(name = "livecut.graph.exists", mode = Mode.READ)
    @Description("Whether a graph of this name is followed.")
    public Stream<GraphExistsRow> graphExists(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.exists", graphName, configuration, GraphExistsRow.class);
    }

    public record GraphDropRow(
            String graphName, long nodeCount, long relationshipCount) {}

    @Admin
    @Procedure(name = "livecut.graph.drop", mode = Mode.WRITE)
    @Description("Stop following a graph, and remove all that livecut wrote for it.")
    public Stream<GraphDropRow> graphDrop(
            @Name("graphName") String graphName,
            @Name(value = "failIfMissing", defaultValue = "true") boolean failIfMissing,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        configuration = with(configuration, "failIfMissing", failIfMissing);
        return order("graph.drop", graphName, configuration, GraphDropRow.class);
    }

    public record GraphRebuildRow(
            String graphName, String state, String error, long nodeCount, long relationshipCount,
            Double minCut, Boolean exact, Double lowerBound, Double upperBound, Long componentCount,
            long skippedRelationships, List<String> warnings, double lagSeconds, String source,
            long sizeInBytes, String memoryUsage, Map<String, Object> configuration) {}

    @Admin
    @Procedure(name = "livecut.graph.rebuild", mode = Mode.READ)
    @Description("Read a graph afresh from the database.")
    public Stream<GraphRebuildRow> graphRebuild(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.rebuild", graphName, configuration, GraphRebuildRow.class);
    }

    public record GraphAuditRow(
            String graphName, boolean matches, long driftedNodes, long nodeCount,
            long relationshipCount, long computeMillis, long mended) {}

    @Admin
    @Procedure(name = "livecut.graph.audit", mode = Mode.READ)
    @Description("Compare a graph's sketch with the database, and rebuild it if they differ.")
    public Stream<GraphAuditRow> graphAudit(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.audit", graphName, configuration, GraphAuditRow.class);
    }

    public record GraphEstimateRow(
            String requiredMemory, long bytesMax, long nodeCount, long relationshipCount,
            long bytesAvailable, boolean fits, Double epsilonThatFits, Long pathCount,
            List<Map<String, Object>> largestGroups) {}

    @Procedure(name = "livecut.graph.estimate", mode = Mode.READ)
    @Description("The memory that the service would need to follow a graph.")
    public Stream<GraphEstimateRow> graphEstimate(
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.estimate", null, configuration, GraphEstimateRow.class);
    }
}
