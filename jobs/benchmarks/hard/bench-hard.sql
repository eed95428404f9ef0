-- In percent, at equal time: each solver's own gap, and its solution's from the best of all bounds.
-- A solve without both ends of a range counts as infinite.
WITH solves AS (
    SELECT "case", solver, seconds, peak_memory_mb, objective,
           coalesce(100 * gap, 'infinity') AS gap_percent,
           coalesce(100 * list_min([
               point.upper_bound / point.lower_bound - 1
               FOR point IN trace IF point.seconds <= 1 AND point.lower_bound > 0
           ]), 'infinity') AS early_percent,
           coalesce(100 * greatest(
               objective / max(lower_bound) OVER same - 1, min(upper_bound) OVER same / objective - 1
           ), 'infinity') AS solution_percent
    FROM results
    WINDOW same AS (PARTITION BY instance_id)
)
SELECT "case", solver, count(objective) AS solved,
       count(*) FILTER (gap_percent <= 0.1) AS "within_0.1",
       count(*) FILTER (gap_percent <= 1) AS within_1,
       round(quantile_disc(early_percent, 0.5), 2) AS after_1_s,
       round(quantile_disc(gap_percent, 0.5), 2) AS median_gap,
       round(max(gap_percent), 2) AS worst_gap,
       round(quantile_disc(solution_percent, 0.5), 1) AS solution,
       round(median(seconds), 2) AS median_s,
       round(max(peak_memory_mb)) AS mb
FROM solves
GROUP BY ALL
ORDER BY ALL
