# Rules of the forecast stage.
