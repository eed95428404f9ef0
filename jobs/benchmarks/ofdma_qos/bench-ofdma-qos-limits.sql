-- The memory is that of the whole worker process, with Python and all libraries.
SELECT
    "case",
    count(*) AS instances,
    count(*) FILTER (status = 'optimal') AS optimal,
    count(*) FILTER (status = 'infeasible') AS infeasible,
    round(median(seconds), 3) AS median_s,
    round(max(seconds), 3) AS longest_s,
    round(max(peak_memory_mb)) AS peak_memory_mb
FROM results
WHERE job = 'bench-ofdma-qos-limits'
GROUP BY ALL
ORDER BY ALL
