package livecut.feed;

import java.util.List;
import java.util.function.IntPredicate;
import org.neo4j.token.TokenHolders;
import org.neo4j.token.api.TokenHolder;
import org.neo4j.values.storable.Value;

/**
 * A selection with its names as the store's numbers. A name that the database has never seen is -1,
 * which matches nothing. It gets its number at first use, so don't keep these.
 */
final class Tokens {
    /** A node with one of these belongs to no graph. The service has the same list. */
    static final List<String> OWN_LABELS = List.of("LivecutGraph", "LivecutService", "LivecutRequest", "LivecutWatch");

    final Selection selection;
    final int[] labels;
    final int[] roots;
    final int[] ownLabels;
    final int weightKey;
    final int impactKey;
    final int statusKey;
    private final int[] listedTypes;
    private final int[] ends;
    private final int[] middles;

    Tokens(Selection selection, TokenHolders holders) {
        this.selection = selection;
        var types = selection.types().isEmpty() ? selection.ignoredTypes() : selection.types();
        listedTypes = numbers(holders.relationshipTypeTokens(), types);
        labels = numbers(holders.labelTokens(), selection.labels());
        roots = numbers(holders.labelTokens(), selection.roots());
        ends = numbers(holders.labelTokens(), selection.ends());
        middles = numbers(holders.labelTokens(), selection.middles());
        ownLabels = numbers(holders.labelTokens(), OWN_LABELS);
        weightKey = holders.propertyKeyTokens().getIdByName(selection.weight());
        impactKey = holders.propertyKeyTokens().getIdByName(selection.impact());
        statusKey = holders.propertyKeyTokens().getIdByName(selection.status().key());
    }

    boolean followsType(int type) {
        return contains(listedTypes, type) != selection.types().isEmpty();
    }

    /** Whether a node with these labels can be a member. */
    boolean admits(IntPredicate hasLabel) {
        return (labels.length == 0 || any(labels, hasLabel)) && !any(ownLabels, hasLabel);
    }

    double weight(Value stored) {
        if (Store.isPresent(stored)) {
            return Store.number(stored);
        }
        double standIn = selection.defaultWeight();
        return Double.isNaN(standIn) && selection.weight().isEmpty() ? 1 : standIn;
    }

    /** {@link Rows#DOWN}, or 0. */
    int down(Value status) {
        return selection.status().isDown(status) ? Rows.DOWN : 0;
    }

    /** The flags that a node has for its labels. */
    int roles(IntPredicate hasLabel) {
        return (any(roots, hasLabel) ? Rows.ROOT : 0)
                | (any(ends, hasLabel) ? Rows.END : 0)
                | (any(middles, hasLabel) ? Rows.MIDDLE : 0);
    }

    static boolean any(int[] numbers, IntPredicate test) {
        for (int number : numbers) {
            if (number >= 0 && test.test(number)) {
                return true;
            }
        }
        return false;
    }

    static boolean contains(int[] numbers, int wanted) {
        for (int number : numbers) {
            if (number == wanted) {
                return true;
            }
        }
        return false;
    }

    static int[] numbers(TokenHolder holder, List<String> names) {
        int[] numbers = new int[names.size()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = holder.getIdByName(names.get(i));
        }
        return numbers;
    }
}
