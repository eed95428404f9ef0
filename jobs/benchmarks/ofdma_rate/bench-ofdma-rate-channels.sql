-- Target: each is decided within 5 s.
SELECT
    "case",
    count(*) AS instances,
    count(*) FILTER (status IN ('optimal', 'infeasible')) AS decided,
    count(*) FILTER (status = 'infeasible') AS infeasible,
    round(1000 * median(seconds), 2) AS median_ms,
    round(max(seconds), 3) AS longest_s
FROM results
GROUP BY ALL
ORDER BY ALL
