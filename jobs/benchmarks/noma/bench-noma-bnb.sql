SELECT count(*) AS instances,
       count(*) FILTER (ours.status = 'optimal') AS exact_closed,
       count(*) FILTER (paper.status = 'optimal') AS bnb_closed,
       round(median(ours.seconds), 4) AS exact_median_s,
       round(median(paper.seconds), 2) AS bnb_median_s,
       round(median(paper.seconds / ours.seconds)) AS median_ratio,  -- a lower bound, unless bnb closed
       round(min(paper.seconds / ours.seconds)) AS least_ratio
FROM results AS ours JOIN results AS paper USING (instance_id)
WHERE ours.solver = 'exact' AND paper.solver = 'bnb'
