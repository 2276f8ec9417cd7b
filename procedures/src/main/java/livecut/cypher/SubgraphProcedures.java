package livecut.cypher;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import livecut.relay.Relayed;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Sparsifiers, spanners, certificates, and how often a small pattern occurs. */
public final class SubgraphProcedures extends Relayed {
    public record Pair(
            Node source, Node target, double weight, boolean exact, double epsilon,
            long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    public record Stats(
            long sparsifierSize, boolean exact, double epsilon, long nodeCount,
            long relationshipCount, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf, String method, long computeMillis,
            Map<String, Object> configuration) {}

    public record Written(
            long sparsifierSize, boolean exact, double epsilon, long nodeCount,
            long relationshipCount, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf, String method, long computeMillis,
            Map<String, Object> configuration, long relationshipsWritten, long writeMillis) {}

    public record SpannerPair(
            Node source, Node target, long stretch, String method, long passes,
            long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    public record CertificatePair(
            Node source, Node target, double weight, long k, String method, long passes,
            long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    public record Motif(
            String pattern, double fraction, boolean exact, double lowerBound, double upperBound,
            double confidence, long samples, String method, long skippedRelationships,
            List<String> warnings, ZonedDateTime asOf) {}

    public SubgraphProcedures() {}

    @Procedure(name = "livecut.sparsify.stream", mode = Mode.READ)
    @Description("A small weighted subgraph with nearly the same cuts, a pair of nodes a row.")
    public Stream<Pair> sparsifyStream(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("sparsify.stream", graphName, configuration, Pair.class);
    }

    @Procedure(name = "livecut.sparsify.stats", mode = Mode.READ)
    @Description("The size and the error of the sparsifier.")
    public Stream<Stats> sparsifyStats(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("sparsify.stats", graphName, configuration, Stats.class);
    }

    @Admin
    @Procedure(name = "livecut.sparsify.write", mode = Mode.WRITE)
    @Description("Store the sparsifier as relationships or as a property on them, once.")
    public Stream<Written> sparsifyWrite(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return order("sparsify.write", graphName, configuration, Written.class);
    }

    @Procedure(name = "livecut.spanner", mode = Mode.READ)
    @Description("A subgraph in which no distance in hops grows by more than a stated factor.")
    public Stream<SpannerPair> spanner(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("spanner", graphName, configuration, SpannerPair.class);
    }

    @Procedure(name = "livecut.certificate", mode = Mode.READ)
    @Description("A subgraph that keeps every cut up to the weight k.")
    public Stream<CertificatePair> certificate(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("certificate", graphName, configuration, CertificatePair.class);
    }

    @Procedure(name = "livecut.motifs", mode = Mode.READ)
    @Description("The share of small node sets that induce a pattern.")
    public Stream<Motif> motifs(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("motifs", graphName, configuration, Motif.class);
    }
}
