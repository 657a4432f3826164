# Rules of the adherence stage.
