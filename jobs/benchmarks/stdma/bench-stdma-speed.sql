-- Targets: medians under 0.01, 0.5 and 3 s; at 150 links, 90% proven and under 1,000 MB.
SELECT
    links,
    count(*) AS instances,
    round(median(seconds), 4) AS median_s,
    round(max(seconds), 3) AS longest_s,
    round(100 * avg((status = 'optimal')::INT), 1) AS proven_percent,
    round(max(peak_memory_mb)) AS peak_memory_mb
FROM results
GROUP BY links
ORDER BY links
