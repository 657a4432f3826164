"""Perruci's statistical downscaling: models of the tower's wind, their combinations and scores."""
