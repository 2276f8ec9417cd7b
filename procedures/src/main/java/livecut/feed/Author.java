package livecut.feed;

import java.util.Map;
import org.neo4j.graphdb.event.TransactionData;

/**
 * Who made a transaction.
 *
 * @param user empty if unknown
 * @param metadata a JSON object, or empty if there is none
 */
record Author(String user, String metadata) {
    static final Author UNKNOWN = new Author("", "");
    static final int MAX_METADATA_CHARS = 4096;

    static Author of(TransactionData data) {
        String user = data.username();
        Map<String, Object> metadata = data.metaData();
        return new Author(user == null ? "" : user, metadata == null || metadata.isEmpty() ? "" : json(metadata));
    }

    long bytes() {
        return 2L * metadata.length();
    }

    private static String json(Map<String, Object> metadata) {
        var text = new StringBuilder();
        write(text, metadata);
        return text.length() > MAX_METADATA_CHARS ? "{\"truncated\":true}" : text.toString();
    }

    private static void write(StringBuilder text, Object value) {
        if (value instanceof Map<?, ?> map) {
            text.append('{');
            String comma = "";
            for (var entry : map.entrySet()) {
                quote(text.append(comma), String.valueOf(entry.getKey()));
                write(text.append(':'), entry.getValue());
                comma = ",";
            }
            text.append('}');
        } else if (value instanceof Iterable<?> list) {
            text.append('[');
            String comma = "";
            for (Object item : list) {
                write(text.append(comma), item);
                comma = ",";
            }
            text.append(']');
        } else if (value == null
                || value instanceof Boolean
                || value instanceof Number number && Double.isFinite(number.doubleValue())) {
            text.append(value);
        } else {
            quote(text, value.toString());
        }
    }

    private static void quote(StringBuilder text, String value) {
        text.append('"');
        for (int i = 0; i < value.length() && text.length() <= MAX_METADATA_CHARS; i++) {
            char letter = value.charAt(i);
            if (letter < ' ' || letter == '"' || letter == '\\') {
                text.append(String.format("\\u%04x", (int) letter));
            } else {
                text.append(letter);
            }
        }
        text.append('"');
    }
}
