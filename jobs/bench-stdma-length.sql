-- Target: the mean agrees with the paper's Table II within sampling error.
SELECT
    "integer" AS whole_slots,
    count(*) FILTER (status = 'optimal') AS proven,
    round(avg(objective), 2) AS mean_slots,
    round(stddev(objective) / sqrt(count(*)), 2) AS standard_error,
    CASE WHEN "integer" THEN 70.9 ELSE 70.7 END AS paper
FROM results
GROUP BY "integer"
ORDER BY whole_slots
