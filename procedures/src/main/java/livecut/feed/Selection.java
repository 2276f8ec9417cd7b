package livecut.feed;

import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.neo4j.token.TokenHolders;
import org.neo4j.token.api.TokenHolder;

/**
 * The part of a database that a graph follows.
 *
 * @param types relationship types; empty for all but {@code ignoredTypes}
 * @param weight the property that holds a relationship's weight; empty if every weight is 1
 */
record Selection(List<String> types, List<String> ignoredTypes, List<String> labels, String weight) {
    static Selection of(Map<String, Object> map) {
        return new Selection(
                names(map.get("types")),
                names(map.get("ignoredTypes")),
                names(map.get("labels")),
                map.get("weight") instanceof String weight ? weight : "");
    }

    private static List<String> names(Object value) {
        return value instanceof List<?> list
                ? list.stream().map(String::valueOf).distinct().sorted().toList()
                : List.of();
    }

    /** The names as the store's numbers. A name gets its number at first use, so don't keep these. */
    Tokens tokens(TokenHolders holders) {
        boolean all = types.isEmpty();
        int[] listed = numbers(holders.relationshipTypeTokens(), all ? ignoredTypes : types);
        return new Tokens(
                type -> contains(listed, type) != all,
                numbers(holders.labelTokens(), labels),
                !weight.isEmpty(),
                holders.propertyKeyTokens().getIdByName(weight));
    }

    private static int[] numbers(TokenHolder holder, List<String> names) {
        int[] numbers = new int[names.size()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = holder.getIdByName(names.get(i));
        }
        return numbers;
    }

    static boolean contains(int[] numbers, int wanted) {
        for (int number : numbers) {
            if (number == wanted) {
                return true;
            }
        }
        return false;
    }

    /** A name that the database has never seen is -1, which matches nothing. */
    record Tokens(IntPredicate types, int[] labels, boolean weighted, int weightKey) {}
}
