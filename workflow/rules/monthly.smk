# Rules of the monthly stage.
