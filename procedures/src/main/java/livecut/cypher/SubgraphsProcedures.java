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

/** Written by `python -m tools.derive` from livecut/questions/declared/subgraphs.py. */
public final class SubgraphsProcedures extends Relayed {
    public SubgraphsProcedures() {}

    public record SparsifyStreamRow(
            Node source, Node target, double weight, boolean exact, double epsilon,
            long skippedRelationships, List<String> warnings, ZonedDateTime asOf, Boolean verified,
            Double verifiedError, Long verifiedCuts) {}

    @Procedure(name = "livecut.sparsify.stream", mode = Mode.READ)
    @Description("A small weighted subgraph with nearly the same cuts, a pair of nodes a row.")
    public Stream<SparsifyStreamRow> sparsifyStream(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("sparsify.stream", graphName, configuration, SparsifyStreamRow.class);
    }

    public record SparsifyStatsRow(
            long sparsifierSize, boolean exact, double epsilon, long nodeCount,
            long relationshipCount, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf, String method, long computeMillis,
            Map<String, Object> configuration, Boolean verified, Double verifiedError,
            Long verifiedCuts) {}

    @Procedure(name = "livecut.sparsify.stats", mode = Mode.READ)
    @Description("The size and the error of the sparsifier.")
    public Stream<SparsifyStatsRow> sparsifyStats(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("sparsify.stats", graphName, configuration, SparsifyStatsRow.class);
    }

    public record SparsifyWriteRow(
            long sparsifierSize, boolean exact, double epsilon, long nodeCount,
            long relationshipCount, long skippedRelationships, List<String> warnings,
            ZonedDateTime asOf, String method, long computeMillis,
            Map<String, Object> configuration, long relationshipsWritten, long writeMillis,
            Boolean verified, Double verifiedError, Long verifiedCuts) {}

    @Admin
    @Procedure(name = "livecut.sparsify.write", mode = Mode.WRITE)
    @Description("Store the sparsifier as relationships or as a property on them, once.")
    public Stream<SparsifyWriteRow> sparsifyWrite(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return order("sparsify.write", graphName, configuration, SparsifyWriteRow.class);
    }

    public record SpannerRow(
            Node source, Node target, long stretch, String method, long passes,
            long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.spanner", mode = Mode.READ)
    @Description("A subgraph in which no distance in hops grows by more than a stated factor.")
    public Stream<SpannerRow> spanner(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("spanner", graphName, configuration, SpannerRow.class);
    }

    public record CertificateRow(
            Node source, Node target, double weight, long k, String method, long passes,
            long skippedRelationships, List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.certificate", mode = Mode.READ)
    @Description("A subgraph that keeps every cut up to the weight k.")
    public Stream<CertificateRow> certificate(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("certificate", graphName, configuration, CertificateRow.class);
    }

    public record MotifsRow(
            String pattern, double fraction, boolean exact, double lowerBound, double upperBound,
            double confidence, long samples, String method, long skippedRelationships,
            List<String> warnings, ZonedDateTime asOf) {}

    @Procedure(name = "livecut.motifs", mode = Mode.READ)
    @Description("The share of small node sets that induce a pattern.")
    public Stream<MotifsRow> motifs(
            @Name("graphName") String graphName,
            @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
        return ask("motifs", graphName, configuration, MotifsRow.class);
    }
}
