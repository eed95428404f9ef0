-- Median times of exact and of ip on its best back end. The ratio is a lower bound where ip has
-- decided fewer than half of the instances.
WITH by_solver AS (
    SELECT
        "case",
        solver,
        count(*) AS instances,
        count(*) FILTER (status IN ('optimal', 'infeasible')) AS decided,
        median(seconds) AS median_s
    FROM results
    GROUP BY ALL
)
SELECT
    "case",
    exact.instances,
    exact.decided AS exact_decided,
    round(1e3 * exact.median_s, 2) AS exact_ms,
    ip.solver AS best_ip,
    ip.decided AS ip_decided,
    round(1e3 * ip.median_s, 1) AS ip_ms,
    round(ip.median_s / exact.median_s, 1) AS ratio
FROM by_solver exact
JOIN by_solver ip USING ("case")
WHERE exact.solver = 'exact' AND ip.solver <> 'exact'
QUALIFY row_number() OVER (PARTITION BY "case" ORDER BY ip.median_s) = 1
ORDER BY "case"
