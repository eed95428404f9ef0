-- Target: each known optimum is proven within 60 s. Drawn demands have no published one.
SELECT "case", status, objective AS slots, known, round(seconds, 3) AS seconds
FROM results
LEFT JOIN (
    VALUES
        ('myciel3', 4), ('myciel4', 5), ('myciel5', 6), ('myciel3-tenfold', 29),
        ('queen5_5', 5), ('queen6_6', 7), ('queen7_7', 7), ('queen8_8', 9), ('queen9_9', 10)
) AS optima ("case", known) USING ("case")
ORDER BY "case"
