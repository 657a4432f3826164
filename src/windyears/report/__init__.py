"""Offline HTML reports. With `cli`, the only code that prints or draws."""
