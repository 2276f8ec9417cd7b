package livecut.feed;

import java.util.List;
import org.neo4j.values.storable.BooleanValue;
import org.neo4j.values.storable.NumberValue;
import org.neo4j.values.storable.TextValue;
import org.neo4j.values.storable.Value;

/**
 * Which values of the property {@code key} mean down. Without the property, all is up.
 *
 * @param texts the listed values; "true" and "false" also stand for the booleans
 * @param numbers those of them that spell a number
 * @param listedAreDown false if the listed values mean up, and any other down
 */
record StatusRule(String key, List<String> texts, List<Double> numbers, boolean listedAreDown) {
    static final StatusRule NONE = new StatusRule("", List.of(), List.of(), true);

    boolean isDown(Value value) {
        return Store.isPresent(value) && lists(value) == listedAreDown;
    }

    private boolean lists(Value value) {
        if (value instanceof TextValue text) {
            return texts.contains(text.stringValue());
        }
        if (value instanceof BooleanValue flag) {
            return texts.contains(String.valueOf(flag.booleanValue()));
        }
        if (value instanceof NumberValue number) {
            for (double listed : numbers) {
                if (number.doubleValue() == listed) {
                    return true;
                }
            }
        }
        return false;
    }
}
