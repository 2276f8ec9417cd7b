package livecut.testing;

import java.lang.management.ManagementFactory;
import java.util.stream.Stream;
import org.neo4j.procedure.Procedure;

/** For benchmarks. CPU time leaves out the waits for the disk and for the client. */
public class CpuProcedures {
    public record Cpu(double seconds) {}

    /** What the living threads that run clients' transactions, commits included, have used. */
    @Procedure("testing.workerCpu")
    public Stream<Cpu> workerCpu() {
        var clock = ManagementFactory.getThreadMXBean();
        long nanos = Stream.of(clock.getThreadInfo(clock.getAllThreadIds(), 0))
                .filter(thread -> thread != null && thread.getThreadName().contains("BoltWorker"))
                .mapToLong(thread -> clock.getThreadCpuTime(thread.getThreadId()))
                .sum();
        return Stream.of(new Cpu(nanos / 1e9));
    }
}
