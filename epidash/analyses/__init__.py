"""The numbers behind the panels: sweeps, maps, planner, burden, uncertainty, sensitivity and fit."""
