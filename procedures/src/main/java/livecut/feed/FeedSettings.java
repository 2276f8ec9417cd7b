package livecut.feed;

import org.neo4j.configuration.Description;
import org.neo4j.configuration.SettingConstraints;
import org.neo4j.configuration.SettingImpl;
import org.neo4j.configuration.SettingValueParsers;
import org.neo4j.configuration.SettingsDeclaration;
import org.neo4j.graphdb.config.Setting;

/** The plugin's lines in neo4j.conf. */
public final class FeedSettings implements SettingsDeclaration {
    @Description("The most heap that livecut's change feed takes for one database.")
    public static final Setting<Long> max_size = SettingImpl.newBuilder(
                    "db.livecut.feed.max_size",
                    SettingValueParsers.BYTES,
                    Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 8))
            .addConstraint(SettingConstraints.min(1024L))
            .dynamic()
            .build();

    @Description("Makes livecut scan through Neo4j's public API, as it always does outside the record formats.")
    public static final Setting<Boolean> public_scan = SettingImpl.newBuilder(
                    "db.livecut.feed.public_scan", SettingValueParsers.BOOL, false)
            .dynamic()
            .build();
}
