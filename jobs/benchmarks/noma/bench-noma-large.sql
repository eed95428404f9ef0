SELECT count(*) AS instances,
       count(*) FILTER (status = 'optimal') AS within_5_percent,
       round(100 * max(gap), 2) AS worst_gap_percent,
       round(median(seconds), 1) AS median_s,
       round(max(seconds), 1) AS longest_s,
       round(max(peak_memory_mb)) AS peak_memory_mb
FROM results
