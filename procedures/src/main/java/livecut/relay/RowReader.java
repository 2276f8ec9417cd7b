package livecut.relay;

import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;

/**
 * Builds a procedure's records from pages, by column name.
 *
 * <p>Ids are looked up in the caller's transaction, so the caller's rights apply: a row about a
 * node that it cannot read is left out, and so is such a member of a list.
 */
final class RowReader<R extends Record> {
    private final Transaction transaction;
    private final RecordComponent[] components;
    private final Type[] types;
    private final Constructor<R> constructor;
    private final List<IntFunction<Object>> columns = new ArrayList<>();
    private Page opened;

    RowReader(Class<R> row, Transaction transaction) {
        this.transaction = transaction;
        components = row.getRecordComponents();
        types = Arrays.stream(components).map(RecordComponent::getGenericType).toArray(Type[]::new);
        Class<?>[] parameters =
                Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new);
        try {
            constructor = row.getConstructor(parameters);
        } catch (NoSuchMethodException e) {
            throw new IllegalArgumentException(row + " must be public", e);
        }
    }

    /** The record, or null if the caller may not see it. */
    R read(Page page, int row) {
        if (page != opened) {
            open(page);
        }
        Object[] values = new Object[components.length];
        for (int i = 0; i < values.length; i++) {
            Object sent = columns.get(i).apply(row);
            values[i] = sent == null ? null : resolve(sent, types[i]);
            if (sent != null && values[i] == null) {
                return null;
            }
        }
        try {
            return constructor.newInstance(values);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private void open(Page page) {
        columns.clear();
        for (int i = 0; i < components.length; i++) {
            boolean isFloat = types[i] == double.class || types[i] == Double.class;
            columns.add(page.column(components[i].getName(), isFloat));
        }
        opened = page;
    }

    @SuppressWarnings({"deprecation", "removal"}) // The feed's ids are the numeric ones.
    private Object resolve(Object sent, Type type) {
        if (sent instanceof byte[] packed && type instanceof ParameterizedType list) {
            LongBuffer ids = Page.unpack(packed);
            Type member = list.getActualTypeArguments()[0];
            return IntStream.range(0, ids.limit())
                    .mapToObj(i -> resolve(ids.get(i), member))
                    .filter(Objects::nonNull)
                    .toList();
        }
        if (sent instanceof List<?> lists
                && type instanceof ParameterizedType outer
                && outer.getActualTypeArguments()[0] instanceof ParameterizedType inner) {
            return lists.stream().map(member -> resolve(member, inner)).toList();
        }
        try {
            if (type == Node.class) {
                return transaction.getNodeById((Long) sent);
            }
            return type == Relationship.class ? transaction.getRelationshipById((Long) sent) : sent;
        } catch (NotFoundException hiddenOrDeleted) {
            return null;
        }
    }
}
