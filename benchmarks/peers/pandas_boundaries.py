"""Boundaries in pandas, checking check digits and duplicates. Takes a tidy sites file."""

import json
import sys

import numpy as np
import pandas as pd

WEIGHTS = (3, 5, 7, 13, 17, 19, 23, 29, 31, 37, 41, 43)

sites = pd.read_csv(sys.argv[1], usecols=["mpan", "group", "mic_kva", "annual_kwh", "eac_kwh"])
mpans = sites["mpan"].to_numpy()
weighted = sum(mpans // 10 ** (12 - n) % 10 * weight for n, weight in enumerate(WEIGHTS))
if (weighted % 11 % 10 != mpans % 10).any() or sites["mpan"].duplicated().any():
    sys.exit("An MPAN is mistyped or repeated.")
figures = sites["mic_kva"].fillna(sites["annual_kwh"]).fillna(sites["eac_kwh"])
found = {
    group: {
        "sites": len(values),
        "boundaries": np.ceil(values.quantile([0.4, 0.7, 0.85])).astype(int).tolist(),
    }
    for group, values in figures.groupby(sites["group"])
}
print(json.dumps(found))
