# Rules of the adjust stage.
