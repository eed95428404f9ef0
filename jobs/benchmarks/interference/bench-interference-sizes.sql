SELECT "case", solver AS gap, count(*) AS instances, count(*) FILTER (status = 'optimal') AS closed,
       round(1e3 * median(seconds), 1) AS median_ms, round(1e3 * max(seconds), 1) AS longest_ms,
       round(max(peak_memory_mb)) AS mb
FROM results
GROUP BY ALL
ORDER BY ALL
