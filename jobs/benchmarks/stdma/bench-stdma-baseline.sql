-- Target: exact is at least 100 times as fast, and both prove the same length.
SELECT
    count(*) AS instances,
    count(*) FILTER (
        ours.status = 'optimal' AND base.status = 'optimal' AND ours.objective = base.objective
    ) AS same_optimum,
    round(median(ours.seconds), 5) AS exact_median_s,
    round(median(base.seconds), 3) AS baseline_median_s,
    round(median(base.seconds) / median(ours.seconds)) AS ratio_of_medians,
    round(sum(base.seconds) / sum(ours.seconds)) AS ratio_of_totals
FROM results AS ours
JOIN results AS base USING (instance_id)
WHERE ours.solver = 'exact' AND base.solver = 'bnp_traditional'
