"""PAR(p) and PAR(p)-A: periodic autoregressions of several monthly series."""
