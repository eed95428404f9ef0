SELECT subcarriers, users, count(*) AS instances,
       count(*) FILTER (status = 'optimal') AS closed,
       round(median(seconds), 4) AS median_s,
       round(quantile_cont(seconds, 0.9), 4) AS ninetieth_percentile_s
FROM results
GROUP BY ALL
ORDER BY ALL
