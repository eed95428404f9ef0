-- Target: each is decided within 1 s and 500 MB.
SELECT
    count(*) AS instances,
    count(*) FILTER (status IN ('optimal', 'infeasible')) AS decided,
    count(*) FILTER (status = 'infeasible') AS infeasible,
    round(1000 * median(seconds), 2) AS median_ms,
    round(max(seconds), 3) AS longest_s,
    round(max(peak_memory_mb)) AS peak_memory_mb
FROM results
