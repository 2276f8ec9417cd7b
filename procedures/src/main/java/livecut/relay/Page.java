package livecut.relay;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Some rows of an answer, by column.
 *
 * <p>A column is a list, or a byte array of little-endian 64-bit numbers: doubles for a float
 * column, otherwise integers or the ids of nodes. A list of nodes or relationships within a row is
 * packed in the same way. A column of maps may be a map of integer columns. Values that all rows
 * share are sent once.
 */
record Page(int rowCount, Map<String, Object> columns, Map<String, Object> shared) {
    Object value(String name, int row, boolean isFloat) {
        Object column = columns.get(name);
        if (column instanceof byte[] packed) {
            long bits = unpack(packed).get(row);
            return isFloat ? (Object) Double.longBitsToDouble(bits) : (Object) bits;
        }
        if (column instanceof List<?> values) {
            return values.get(row);
        }
        if (column instanceof Map<?, ?> members) {
            Map<Object, Object> map = new HashMap<>();
            members.forEach((key, packed) -> map.put(key, unpack((byte[]) packed).get(row)));
            return map;
        }
        if (!shared.containsKey(name)) {
            throw new CallException(
                    "The service sent no column '" + name + "'. Install the plugin of the"
                            + " service's release with `livecut plugin install`.");
        }
        return shared.get(name);
    }

    static LongBuffer unpack(byte[] packed) {
        return ByteBuffer.wrap(packed).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
    }
}
