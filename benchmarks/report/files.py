"""Reading files."""

from benchmarks.report.markdown import table


def files(figures):
    speeds = dict(figures["rows_a_second"])
    plain = f"pyarrow's bare CSV reader {speeds.pop('pyarrow_csv_one_thread') / 1e6:.1f} M/s"
    rows = [
        (f"Rows: {form}", f"{rate / 1e6:.2f} M/s", plain if form == "csv" else "")
        for form, rate in speeds.items()
    ]
    rows += [
        (
            f"Peak memory, {int(count):,} rows",
            f"{peak['livecut']} MiB",
            f"pyarrow {peak['pyarrow_csv']} MiB",
        )
        for count, peak in figures["peak_mib_by_rows"].items()
    ]
    rows += [
        (f"Peak memory of `livecut {command}`", f"{peak:,} MiB", "")
        for command, peak in figures["peak_mib_by_command"].items()
    ]
    return {"files": table(["What", "livecut", "Beside"], rows)}


REPORTS = {"files": files}
