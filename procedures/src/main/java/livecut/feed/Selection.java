package livecut.feed;

import java.util.List;
import java.util.Map;

/**
 * The part of a database that a graph follows. A property that is not named is the empty string.
 *
 * @param types relationship types; empty for all but {@code ignoredTypes}
 * @param weight the property that holds a relationship's weight
 * @param defaultWeight the weight where that property is absent; NaN if there is none
 * @param roots the labels that make a node a root
 * @param ends in an implied graph, those of {@code labels} whose nodes are joined
 * @param middles in an implied graph, those of {@code labels} whose nodes join others
 * @param impact the property that says how much hangs on a node
 */
record Selection(
        List<String> types,
        List<String> ignoredTypes,
        List<String> labels,
        String weight,
        double defaultWeight,
        List<String> roots,
        List<String> ends,
        List<String> middles,
        String impact,
        StatusRule status) {

    /** All that protocol 1 and its file can say. */
    Selection(List<String> types, List<String> ignoredTypes, List<String> labels, String weight) {
        this(types, ignoredTypes, labels, weight, Double.NaN, List.of(), List.of(), List.of(), "", StatusRule.NONE);
    }

    static Selection of(Map<String, Object> map) {
        List<?> numbers = map.get("statusNumbers") instanceof List<?> list ? list : List.of();
        return new Selection(
                names(map.get("types")),
                names(map.get("ignoredTypes")),
                names(map.get("labels")),
                name(map.get("weight")),
                map.get("defaultWeight") instanceof Number weight ? weight.doubleValue() : Double.NaN,
                names(map.get("roots")),
                names(map.get("ends")),
                names(map.get("middles")),
                name(map.get("impact")),
                new StatusRule(
                        name(map.get("status")),
                        names(map.get("statusTexts")),
                        numbers.stream().map(number -> ((Number) number).doubleValue()).sorted().toList(),
                        !Boolean.FALSE.equals(map.get("listedAreDown"))));
    }

    boolean describesNodes() {
        return !roots.isEmpty() || !middles.isEmpty() || !impact.isEmpty() || !status.key().isEmpty();
    }

    /** Whether a relationship's row can change while the relationship lives. */
    boolean readsRelationshipProperties() {
        return !weight.isEmpty() || !status.key().isEmpty();
    }

    private static String name(Object value) {
        return value instanceof String name ? name : "";
    }

    private static List<String> names(Object value) {
        return value instanceof List<?> list
                ? list.stream().map(String::valueOf).distinct().sorted().toList()
                : List.of();
    }
}
