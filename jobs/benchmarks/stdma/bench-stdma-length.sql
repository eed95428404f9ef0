-- Target: the mean agrees with the paper's 70.7 within the sampling error of both.
SELECT
    networks,
    count(*) FILTER (status = 'optimal') AS proven,
    round(avg(objective), 2) AS mean_slots,
    round(stddev(objective) / sqrt(count(*)), 2) AS standard_error,
    round((avg(objective) - 70.7) / (stddev(objective) * sqrt(1 / count(*) + 1 / 1000)), 1)
        AS errors_from_paper
FROM results
JOIN (VALUES (1000), (10000)) AS sizes (networks) ON "drop" < networks
GROUP BY networks
ORDER BY networks
