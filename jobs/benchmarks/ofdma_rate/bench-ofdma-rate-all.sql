-- Target: all are decided, with a median under 1 ms and none over 1 s.
SELECT
    count(*) AS instances,
    count(*) FILTER (status IN ('optimal', 'infeasible')) AS decided,
    count(*) FILTER (status = 'infeasible') AS infeasible,
    round(1000 * median(seconds), 2) AS median_ms,
    round(max(seconds), 3) AS longest_s
FROM results
