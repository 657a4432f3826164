"""The files of each export, by format. The rules read this, so it imports nothing."""

_NETWORK = ("buses", "generators", "loads", "loads-p_set", "snapshots")
SCENARIO_FILES = {
    "csv": ["weighted_years.csv", "weighted_days.csv"],
    "pypsa": [
        *(f"years/{name}.csv" for name in (*_NETWORK, "scenarios", "availability")),
        *(f"days/{name}.csv" for name in (*_NETWORK, "generators-p_max_pu")),
    ],
    "genx": ["Generators_variability.csv", "Demand_data.csv", "Period_map.csv"],
}
NEWAVE_FILES = [
    "hist-ventos.csv",
    "eolica-posto.csv",
    "eolica-cadastro.csv",
    "eolica-config.csv",
    "eolica-submercado.csv",
    "eolica-fte.csv",
    "eolica-geracao.csv",
]
