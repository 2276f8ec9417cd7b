package livecut.feed;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;

/** The feed between a clean stop and the next start. A torn or stale file only costs a rebuild. */
record FeedFile(Path path) {
    private static final String FORMAT = "livecut feed 2";
    /** It has narrow rows, no authors, and only the first four fields of a selection. */
    private static final String FIRST_FORMAT = "livecut feed 1";

    static FeedFile of(Config config, String database) {
        Path folder = config.get(GraphDatabaseSettings.data_directory).resolve("livecut");
        return new FeedFile(folder.resolve(database + ".feed"));
    }

    void save(Feed.History history, String storeState) throws IOException {
        Files.createDirectories(path.getParent());
        var checksum = new CRC32C();
        try (var out = new DataOutputStream(
                new CheckedOutputStream(new BufferedOutputStream(Files.newOutputStream(path)), checksum))) {
            out.writeUTF(FORMAT);
            out.writeUTF(storeState);
            out.writeLong(history.position());
            out.writeInt(history.epochs().size());
            for (var epoch : history.epochs().entrySet()) {
                out.writeUTF(epoch.getKey());
                out.writeLong(epoch.getValue());
            }
            out.writeInt(history.channels().size());
            for (Channel channel : history.channels()) {
                write(out, channel);
            }
            out.writeLong(checksum.getValue());
        }
    }

    /** Reads the file and removes it, so that a crash leaves none. */
    Feed.History take(String storeState) throws IOException {
        if (!Files.exists(path)) {
            return Feed.History.NONE;
        }
        var checksum = new CRC32C();
        try (var in = new DataInputStream(
                new CheckedInputStream(new BufferedInputStream(Files.newInputStream(path)), checksum))) {
            String format = in.readUTF();
            require(format.equals(FORMAT) || format.equals(FIRST_FORMAT), "has an unknown format");
            require(in.readUTF().equals(storeState), "is of another state of the database");
            long position = in.readLong();
            Map<String, Long> epochs = new LinkedHashMap<>();
            for (int left = in.readInt(); left > 0; left--) {
                epochs.put(in.readUTF(), in.readLong());
            }
            List<Channel> channels = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                channels.add(readChannel(in, format.equals(FIRST_FORMAT)));
            }
            require(checksum.getValue() == in.readLong(), "is damaged");
            return new Feed.History(position, epochs, channels);
        } finally {
            Files.delete(path);
        }
    }

    private static void write(DataOutputStream out, Channel channel) throws IOException {
        write(out, channel.selection);
        out.writeLong(channel.floor);
        out.writeLong(channel.handedOut);
        out.writeInt(channel.entries.size());
        for (var entry : channel.entries.entrySet()) {
            out.writeLong(entry.getKey());
            out.writeLong(entry.getValue().committedAt());
            out.writeUTF(entry.getValue().author().user());
            out.writeUTF(entry.getValue().author().metadata());
            out.writeInt(entry.getValue().chunks().size());
            for (byte[] chunk : entry.getValue().chunks()) {
                out.writeInt(chunk.length);
                out.write(chunk);
            }
        }
    }

    private static void write(DataOutputStream out, Selection selection) throws IOException {
        writeNames(out, selection.types());
        writeNames(out, selection.ignoredTypes());
        writeNames(out, selection.labels());
        out.writeUTF(selection.weight());
        out.writeDouble(selection.defaultWeight());
        writeNames(out, selection.roots());
        writeNames(out, selection.ends());
        writeNames(out, selection.middles());
        out.writeUTF(selection.impact());
        StatusRule status = selection.status();
        out.writeUTF(status.key());
        writeNames(out, status.texts());
        writeNames(out, status.numbers().stream().map(Double::toHexString).toList());
        out.writeBoolean(status.listedAreDown());
    }

    private static void writeNames(DataOutputStream out, List<String> names) throws IOException {
        out.writeInt(names.size());
        for (String name : names) {
            out.writeUTF(name);
        }
    }

    private Channel readChannel(DataInputStream in, boolean first) throws IOException {
        var channel = new Channel(readSelection(in, first), in.readLong(), in.readLong());
        for (int entries = in.readInt(); entries > 0; entries--) {
            long sequence = in.readLong();
            long committedAt = in.readLong();
            Author author = first ? Author.UNKNOWN : new Author(in.readUTF(), in.readUTF());
            List<byte[]> chunks = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                int length = in.readInt();
                require(length >= 0 && length <= Rows.CHUNK_BYTES, "is damaged");
                byte[] chunk = first ? NarrowRows.widen(in.readNBytes(length)) : in.readNBytes(length);
                require(chunk != null, "is damaged");
                chunks.add(chunk);
            }
            channel.add(sequence, new Channel.Entry(committedAt, author, List.copyOf(chunks), false));
        }
        return channel;
    }

    private static Selection readSelection(DataInputStream in, boolean first) throws IOException {
        if (first) {
            return new Selection(readNames(in), readNames(in), readNames(in), in.readUTF());
        }
        return new Selection(
                readNames(in),
                readNames(in),
                readNames(in),
                in.readUTF(),
                in.readDouble(),
                readNames(in),
                readNames(in),
                readNames(in),
                in.readUTF(),
                new StatusRule(
                        in.readUTF(),
                        readNames(in),
                        readNames(in).stream().map(Double::valueOf).toList(),
                        in.readBoolean()));
    }

    private static List<String> readNames(DataInputStream in) throws IOException {
        List<String> names = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            names.add(in.readUTF());
        }
        return List.copyOf(names);
    }

    private void require(boolean condition, String complaint) throws IOException {
        if (!condition) {
            throw new IOException(path + " " + complaint);
        }
    }
}
