-- How often each method finds nothing, how often that is wrong, and its energy over the least.
SELECT
    r.protocol,
    r.total_power_w,
    r.solver,
    count(*) AS instances,
    count(*) FILTER (e.status = 'infeasible') AS infeasible,
    count(*) FILTER (r.objective IS NULL AND e.objective IS NOT NULL) AS missed,
    round(avg(r.objective / e.objective), 4) AS mean_ratio,
    round(max(r.objective / e.objective), 4) AS worst_ratio
FROM results r
JOIN results e ON e.job = r.job AND e.instance_id = r.instance_id AND e.solver = 'exact'
WHERE r.job = 'ofdma-qos-figure5' AND r.solver <> 'exact'
GROUP BY ALL
ORDER BY ALL
