"""Questions that take many solves: sweep, find, optimise, fit, march, rate and judge."""
