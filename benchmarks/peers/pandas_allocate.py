"""Allocation in pandas, for the branches that the generated files need. SITES HISTORY OUT."""

import sys

import numpy as np
import pandas as pd

WEIGHTS = (3, 5, 7, 13, 17, 19, 23, 29, 31, 37, 41, 43)
BOUNDARIES = {
    "lv-no-mic": (3986, 13677, 27543),
    "lv-mic": (90, 150, 250),
    "hv": (500, 1100, 2000),
    "ehv": (3500, 11000, 20000),
}


def mistyped(column: pd.Series) -> bool:
    mpans = column.unique()
    weighted = sum(mpans // 10 ** (12 - n) % 10 * weight for n, weight in enumerate(WEIGHTS))
    return bool((weighted % 11 % 10 != mpans % 10).any())


sites = pd.read_csv(sys.argv[1], usecols=["mpan", "group", "annual_kwh", "eac_kwh"])
history = pd.read_csv(sys.argv[2])
if mistyped(sites["mpan"]) or mistyped(history["mpan"]):
    sys.exit("An MPAN is mistyped.")
if sites["mpan"].duplicated().any() or history.duplicated(["mpan", "month"]).any():
    sys.exit("A row is repeated.")
history = history[history["month"].between("2022-02", "2024-01")]
sites = sites.join(history.groupby("mpan")["mic_kva"].agg(["mean", "count"]), on="mpan")
sites["value"] = sites["mean"].fillna(sites["eac_kwh"]).fillna(sites["annual_kwh"])
sites["basis"] = np.select(
    [sites["count"] == 24, sites["count"] > 0, sites["eac_kwh"].notna()],
    ["4.1(a)", "4.1(b)(i)", "4.2(b)(i)"],
    "4.2(a)(iii)",
)
sites["band"] = 0
for group, limits in BOUNDARIES.items():
    rows = sites["group"] == group
    sites.loc[rows, "band"] = np.searchsorted(limits, sites.loc[rows, "value"]) + 1
sites[["mpan", "group", "value", "basis", "band"]].to_csv(sys.argv[3], index=False)
