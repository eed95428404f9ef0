SELECT solver, "drop", count(*) AS classes,
       count(*) FILTER (status = 'optimal') AS closed,
       round(median(seconds), 3) AS median_s,
       round(max(seconds), 2) AS longest_s
FROM results
GROUP BY ALL
ORDER BY ALL
