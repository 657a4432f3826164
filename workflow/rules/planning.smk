# Rules of the planning stage.
