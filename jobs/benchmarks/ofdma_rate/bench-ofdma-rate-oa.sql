-- Target: exact is at least 1,000 times as fast on the instances that preprocess leaves open.
-- Where oa runs into its time limit, the ratios are lower bounds.
SELECT
    count(*) AS left_open_by_preprocess,
    count(*) FILTER (exact.status IN ('optimal', 'infeasible')) AS exact_decided,
    count(*) FILTER (oa.status IN ('optimal', 'infeasible')) AS oa_decided,
    round(sum(oa.seconds) / sum(exact.seconds)) AS total_ratio,
    round(median(oa.seconds / exact.seconds)) AS median_ratio,
    round(min(oa.seconds / exact.seconds)) AS least_ratio
FROM results AS preprocess
JOIN results AS exact ON exact.instance_id = preprocess.instance_id AND exact.solver = 'exact'
JOIN results AS oa ON oa.instance_id = preprocess.instance_id AND oa.solver = 'oa'
WHERE preprocess.solver = 'preprocess' AND preprocess.status IN ('feasible', 'unknown')
