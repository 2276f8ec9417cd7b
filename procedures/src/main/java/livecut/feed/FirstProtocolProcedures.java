package livecut.feed;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import livecut.feed.FeedProcedures.Chunk;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;

/** What a service that speaks only protocol 1 reads with, so that the plugin can be upgraded first. */
public class FirstProtocolProcedures {
    /** Lets small transactions gather: such a service decodes the whole graph after each read. */
    private static final long GATHER_MILLIS = 20;

    private static final long FEW_TRANSACTIONS = 1000;

    @Context
    public GraphDatabaseService service;

    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    /** Every row of one read repeats all but {@code rows}. {@code gone} is null, or says why. */
    public record Changes(
            byte[] rows,
            String epoch,
            long position,
            long transactions,
            Long committedAt,
            boolean caughtUp,
            String gone) {}

    @Admin
    @Procedure("livecut.feed.read")
    @Description("For a livecut service of protocol 1: whole transactions after a position, packed.")
    public Stream<Changes> read(
            @Name("selection") Map<String, Object> selection,
            @Name("epoch") String epoch,
            @Name("after") long after,
            @Name("until") Long until,
            @Name("waitMillis") long waitMillis)
            throws InterruptedException {
        Feed feed = database().feed();
        Selection wanted = Selection.of(selection);
        long end = until == null ? Long.MAX_VALUE : until;
        try {
            boolean news = feed.awaitNews(wanted, epoch, after, waitMillis, guard::check);
            Feed.Page page = feed.read(wanted, epoch, after, end);
            if (news && waitMillis > 0 && page.caughtUp() && page.entries().size() < FEW_TRANSACTIONS) {
                Thread.sleep(GATHER_MILLIS);
                page = feed.read(wanted, epoch, after, end);
            }
            return changes(feed.epoch, page);
        } catch (Feed.GoneException gone) {
            return Stream.of(new Changes(new byte[0], feed.epoch, 0, 0, null, false, gone.getMessage()));
        }
    }

    @Admin
    @Procedure("livecut.feed.scan")
    @Description("For a livecut service of protocol 1: a selection, or its relationships at the given nodes, packed.")
    public Stream<Chunk> scan(@Name("selection") Map<String, Object> selection, @Name("nodes") List<Long> nodes) {
        Scan scan = new Scan(database(), transaction, Selection.of(selection), guard::check);
        return (nodes == null ? scan.everything() : scan.around(nodes)).map(rows -> new Chunk(NarrowRows.narrow(rows)));
    }

    private static Stream<Changes> changes(String epoch, Feed.Page page) {
        List<Channel.Entry> entries = List.copyOf(page.entries().values());
        int count = entries.size();
        Long committedAt = count == 0 ? null : entries.get(count - 1).committedAt();
        return Packing.rows(entries).stream()
                .map(NarrowRows::narrow)
                .map(rows -> new Changes(rows, epoch, page.position(), count, committedAt, page.caughtUp(), null));
    }

    private Followed database() {
        return Followed.named(service.databaseName());
    }
}
