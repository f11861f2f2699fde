"""Calculations that a checker can follow with a calculator, from the same building as the simulation."""
