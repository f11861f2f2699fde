"""SIgMA.CA as published (Vitova 2017, chapter 2): everybody moves at once, one cell a step."""
