"""The methods of joining that the planner chooses among, beside plain expansion."""
