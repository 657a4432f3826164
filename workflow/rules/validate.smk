# Rules of the validate stage.
