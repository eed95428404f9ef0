SELECT "case", count(*) AS instances,
       count(*) FILTER (status = 'optimal') AS within_1_percent,
       count(*) FILTER (status = 'infeasible') AS infeasible,
       round(median(seconds), 2) AS median_s,
       round(max(seconds), 2) AS longest_s,
       round(max(peak_memory_mb)) AS peak_memory_mb
FROM results
GROUP BY ALL
ORDER BY ALL
