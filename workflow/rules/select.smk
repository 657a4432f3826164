# Rules of the select stage.
