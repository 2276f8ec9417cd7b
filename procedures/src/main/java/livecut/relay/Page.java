package livecut.relay;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * Some rows of an answer, by column.
 *
 * <p>A column is a list, or a byte array of little-endian 64-bit numbers: doubles for a float
 * column, otherwise integers or the ids of nodes. A list of nodes or relationships within a row is
 * packed in the same way. A column of maps may be a map of integer columns. Values that all rows
 * share are sent once.
 */
record Page(int rowCount, Map<String, Object> columns, Map<String, Object> shared) {
    /** By row, the values of one column. */
    IntFunction<Object> column(String name, boolean isFloat) {
        Object column = columns.get(name);
        if (column instanceof byte[] packed) {
            LongBuffer bits = unpack(packed);
            return isFloat ? row -> Double.longBitsToDouble(bits.get(row)) : bits::get;
        }
        if (column instanceof List<?> values) {
            return values::get;
        }
        if (column instanceof Map<?, ?> members) {
            return row -> {
                Map<Object, Object> map = new HashMap<>();
                members.forEach((key, packed) -> map.put(key, unpack((byte[]) packed).get(row)));
                return map;
            };
        }
        if (!shared.containsKey(name)) {
            throw new CallException(
                    "The service sent no column '" + name + "'. Install the plugin of the"
                            + " service's release with `livecut plugin install`.");
        }
        Object value = shared.get(name);
        return row -> value;
    }

    static LongBuffer unpack(byte[] packed) {
        return ByteBuffer.wrap(packed).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
    }
}
