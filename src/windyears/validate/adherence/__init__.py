"""CEPEL's tests of the adherence of scenarios to history (report DEA 1274/2021)."""
