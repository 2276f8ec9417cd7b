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

/**
 * The catalogue of followed graphs.
 *
 * <p>The service acts with its own rights, not the caller's. So here and in the other classes,
 * whatever makes it write or start over is for administrators.
 */
public final class GraphProcedures extends Relayed {
    public record Graph(
            String graphName, String state, String error, long nodeCount, long relationshipCount,
            Double minCut, Boolean exact, Double lowerBound, Double upperBound,
            Long componentCount, long skippedRelationships, List<String> warnings,
            double lagSeconds, String source, long sizeInBytes, String memoryUsage,
            Map<String, Object> configuration) {}

    public record Existence(String graphName, boolean exists) {}

    public record Dropped(String graphName, long nodeCount, long relationshipCount) {}

    public record Audit(
            String graphName, boolean matches, long driftedNodes, long nodeCount,
            long relationshipCount, long computeMillis) {}

    public record Estimate(
            String requiredMemory, long bytesMax, long nodeCount, long relationshipCount,
            long bytesAvailable, boolean fits, Double epsilonThatFits) {}

    public GraphProcedures() {}

    @Admin
    @Procedure(name = "livecut.graph.create", mode = Mode.WRITE)
    @Description("Follow a graph, and wait until it is loaded.")
    public Stream<Graph> create(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return order("graph.create", graphName, configuration, Graph.class);
    }

    @Admin
    @Procedure(name = "livecut.graph.alter", mode = Mode.WRITE)
    @Description("Change some keys of a graph's configuration.")
    public Stream<Graph> alter(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return order("graph.alter", graphName, configuration, Graph.class);
    }

    @Procedure(name = "livecut.graph.list", mode = Mode.READ)
    @Description("The followed graphs, or the one named.")
    public Stream<Graph> list(
            @Name(value = "graphName", defaultValue = "") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.list", graphName, configuration, Graph.class);
    }

    @Procedure(name = "livecut.graph.exists", mode = Mode.READ)
    @Description("Whether a graph of this name is followed.")
    public Stream<Existence> exists(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.exists", graphName, configuration, Existence.class);
    }

    @Admin
    @Procedure(name = "livecut.graph.drop", mode = Mode.WRITE)
    @Description("Stop following a graph, and remove all that livecut wrote for it.")
    public Stream<Dropped> drop(
            @Name("graphName") String graphName,
            @Name(value = "failIfMissing", defaultValue = "true") boolean failIfMissing,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        var all = with(configuration, "failIfMissing", failIfMissing);
        return order("graph.drop", graphName, all, Dropped.class);
    }

    @Admin
    @Procedure(name = "livecut.graph.rebuild", mode = Mode.READ)
    @Description("Read a graph afresh from the database.")
    public Stream<Graph> rebuild(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.rebuild", graphName, configuration, Graph.class);
    }

    @Admin
    @Procedure(name = "livecut.graph.audit", mode = Mode.READ)
    @Description("Compare a graph's sketch with the database, and rebuild it if they differ.")
    public Stream<Audit> audit(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.audit", graphName, configuration, Audit.class);
    }

    @Procedure(name = "livecut.graph.estimate", mode = Mode.READ)
    @Description("The memory that the service would need to follow a graph.")
    public Stream<Estimate> estimate(
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("graph.estimate", null, configuration, Estimate.class);
    }
}
