SELECT count(*) AS classes,
       count(*) FILTER (status = 'optimal') AS within_1_percent,
       round(median(seconds), 2) AS median_s,
       round(100 * max(gap), 1) AS worst_gap_percent
FROM results
