"""From thousands of scenarios to the few that a planning model can hold."""
