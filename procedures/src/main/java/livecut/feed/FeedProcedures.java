package livecut.feed;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;

/** What the service calls to follow a database. They show all data, so they are for administrators. */
public class FeedProcedures {
    /** Goes up when the service could misread these procedures. */
    private static final long PROTOCOL = 1;
    /** Lets small transactions gather, so that a reader does not make one call for each. */
    private static final long GATHER_MILLIS = 20;

    private static final long FEW_TRANSACTIONS = 1000;

    @Context
    public GraphDatabaseService service;

    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    public record Status(String version, long protocol, long selections, long bytes, long maxBytes) {}

    public record Position(String epoch, long position) {}

    public record Chunk(byte[] rows) {}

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
    @Procedure("livecut.feed.status")
    @Description("The plugin's version, and how full the change feed is.")
    public Stream<Status> status() {
        Feed feed = database().feed();
        String version = Feed.class.getPackage().getImplementationVersion();
        return Stream.of(new Status(version, PROTOCOL, feed.selections(), feed.bytes(), feed.limit()));
    }

    @Admin
    @Procedure("livecut.feed.reset")
    @Description("Empties the change feed. Every graph that is still followed is rebuilt.")
    public void reset() {
        database().feed().reset();
    }

    @Admin
    @Procedure("livecut.feed.open")
    @Description("For the livecut service: records a selection's changes, and waits for commits in flight.")
    public Stream<Position> open(@Name("selection") Map<String, Object> selection, @Name("waitMillis") long waitMillis)
            throws InterruptedException {
        Feed feed = database().feed();
        long position = feed.open(Selection.of(selection), waitMillis, guard::check);
        return position < 0 ? Stream.empty() : Stream.of(new Position(feed.epoch, position));
    }

    @Admin
    @Procedure("livecut.feed.newest")
    @Description("For the livecut service: the position of a selection's last change.")
    public Stream<Position> newest(@Name("selection") Map<String, Object> selection) {
        Feed feed = database().feed();
        return Stream.of(new Position(feed.epoch, feed.newest(Selection.of(selection))));
    }

    @Admin
    @Procedure("livecut.feed.read")
    @Description("For the livecut service: whole transactions after a position, packed.")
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
    @Description("For the livecut service: a selection, or its relationships at the given nodes, packed.")
    public Stream<Chunk> scan(@Name("selection") Map<String, Object> selection, @Name("nodes") List<Long> nodes) {
        Scan scan = new Scan(database(), Selection.of(selection), guard::check);
        return (nodes == null ? scan.everything(transaction) : scan.around(nodes)).map(Chunk::new);
    }

    private static Stream<Changes> changes(String epoch, Feed.Page page) {
        int count = page.entries().size();
        Long committedAt = count == 0 ? null : page.entries().get(count - 1).committedAt();
        return joinSmallChunks(page.entries()).stream()
                .map(rows -> new Changes(rows, epoch, page.position(), count, committedAt, page.caughtUp(), null));
    }

    /** At least one chunk. Full ones are shared with the feed, not copied. */
    private static List<byte[]> joinSmallChunks(List<Channel.Entry> entries) {
        List<byte[]> chunks = new ArrayList<>();
        var small = new ByteArrayOutputStream();
        for (Channel.Entry entry : entries) {
            for (byte[] chunk : entry.chunks()) {
                if (small.size() > 0 && small.size() + chunk.length > Rows.CHUNK_BYTES) {
                    chunks.add(small.toByteArray());
                    small.reset();
                }
                if (chunk.length == Rows.CHUNK_BYTES) {
                    chunks.add(chunk);
                } else {
                    small.writeBytes(chunk);
                }
            }
        }
        chunks.add(small.toByteArray());
        return chunks;
    }

    private Followed database() {
        return Followed.named(service.databaseName());
    }
}
