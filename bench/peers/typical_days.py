"""Typical days by tsam 4. Arguments: a file of doubles (hour x load, wind, solar), the days, and net load's factors."""
import json
import sys

import numpy
import pandas
import tsam

path, count, *factors = sys.argv[1:]
columns = ["load", "wind", "solar"]
values = numpy.fromfile(path).reshape(-1, 3)
year = pandas.DataFrame(values, columns=columns, index=pandas.date_range("2010-01-01", periods=len(values), freq="h"))
if factors:
    # tsam finds extremes only in columns, so net load gets one that hardly counts. Its day is added to the clusters.
    year["net"] = values @ numpy.array(factors, dtype=float)
    result = tsam.aggregate(year, int(count) - 1, extremes=tsam.ExtremeConfig(max_value=["net"]), weights={"net": 1e-4})
else:
    result = tsam.aggregate(year, int(count))
days = result.cluster_representatives[columns].sort_index()
weights = [float(result.cluster_counts[day]) for day in days.index.unique(level=0)]
print(json.dumps({"values": days.to_numpy().ravel().tolist(), "count": len(weights), "periods": 24, "probabilities": weights}))
