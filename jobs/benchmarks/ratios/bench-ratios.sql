-- A ratio is over the instances that both solvers decide, so no time limit enters it.
WITH pairs AS (
    SELECT other."case", other.solver, ours.seconds AS exact_s, other.seconds AS other_s,
           ours.status IN ('optimal', 'infeasible') AS exact_done,
           other.status IN ('optimal', 'infeasible') AS other_done
    FROM results AS ours JOIN results AS other USING (instance_id)
    WHERE ours.solver = 'exact' AND other.solver <> 'exact'
)
SELECT "case", solver, count(*) AS instances,
       count(*) FILTER (exact_done) AS exact_decided,
       count(*) FILTER (other_done) AS decided,
       round(1e3 * median(exact_s) FILTER (exact_done), 2) AS exact_ms,
       round(1e3 * median(other_s) FILTER (exact_done AND other_done), 1) AS ms,
       round(median(other_s / exact_s) FILTER (exact_done AND other_done), 1) AS median_ratio
FROM pairs
GROUP BY ALL
ORDER BY ALL
