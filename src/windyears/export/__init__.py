"""Planning models' files: the curves and demand that come in, and the scenarios that go out."""
