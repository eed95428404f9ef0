-- Where ip stops at its time limit, the ratio is a lower bound.
SELECT paper.solver, count(*) AS classes,
       count(*) FILTER (paper.status = 'optimal') AS ip_closed,
       count(*) FILTER (ours.status = 'optimal') AS exact_closed,
       round(median(paper.seconds), 2) AS ip_median_s,
       round(median(ours.seconds), 4) AS exact_median_s,
       round(median(paper.seconds / ours.seconds)) AS median_ratio
FROM results AS ours JOIN results AS paper USING (instance_id)
WHERE ours.solver = 'exact' AND paper.solver <> 'exact'
GROUP BY ALL
ORDER BY median_ratio
