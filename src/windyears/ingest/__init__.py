"""Reading wind records from users' files, fetching ERA5, and quality control."""
