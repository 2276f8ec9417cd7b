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

/** The feed between a clean stop and the next start. A torn or stale file only costs a rebuild. */
record FeedFile(Path path) {
    private static final String FORMAT = "livecut feed 1";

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
            require(in.readUTF().equals(FORMAT), "has an unknown format");
            require(in.readUTF().equals(storeState), "is of another state of the database");
            long position = in.readLong();
            Map<String, Long> epochs = new LinkedHashMap<>();
            for (int left = in.readInt(); left > 0; left--) {
                epochs.put(in.readUTF(), in.readLong());
            }
            List<Channel> channels = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                channels.add(readChannel(in));
            }
            require(checksum.getValue() == in.readLong(), "is damaged");
            return new Feed.History(position, epochs, channels);
        } finally {
            Files.delete(path);
        }
    }

    private static void write(DataOutputStream out, Channel channel) throws IOException {
        Selection selection = channel.selection;
        for (List<String> names : List.of(selection.types(), selection.ignoredTypes(), selection.labels())) {
            out.writeInt(names.size());
            for (String name : names) {
                out.writeUTF(name);
            }
        }
        out.writeUTF(selection.weight());
        out.writeLong(channel.floor);
        out.writeLong(channel.handedOut);
        out.writeInt(channel.entries.size());
        for (var entry : channel.entries.entrySet()) {
            out.writeLong(entry.getKey());
            out.writeLong(entry.getValue().committedAt());
            out.writeInt(entry.getValue().chunks().size());
            for (byte[] chunk : entry.getValue().chunks()) {
                out.writeInt(chunk.length);
                out.write(chunk);
            }
        }
    }

    private Channel readChannel(DataInputStream in) throws IOException {
        var selection = new Selection(readNames(in), readNames(in), readNames(in), in.readUTF());
        var channel = new Channel(selection, in.readLong(), in.readLong());
        for (int entries = in.readInt(); entries > 0; entries--) {
            long sequence = in.readLong();
            long committedAt = in.readLong();
            List<byte[]> chunks = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                int length = in.readInt();
                require(length >= 0 && length <= Rows.CHUNK_BYTES, "is damaged");
                chunks.add(in.readNBytes(length));
            }
            channel.add(sequence, new Channel.Entry(committedAt, List.copyOf(chunks), false));
        }
        return channel;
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
