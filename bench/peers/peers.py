"""Times SciPy or POT. Arguments: the task, the rounds, the columns, and files of doubles."""
import json
import resource
import sys
import time

import numpy

task, rounds, columns, *paths = sys.argv[1:]
inputs = [numpy.fromfile(path).reshape(-1, int(columns)) for path in paths]

if task == "pdist":
    from scipy.spatial.distance import pdist as call
elif task == "floyd_warshall":
    from scipy.sparse.csgraph import floyd_warshall as call
else:
    import ot

    def call(a, b):
        return ot.emd2([], [], ot.dist(a, b, "euclidean"), numItermax=10**9)


times = []
for _ in range(int(rounds)):
    start = time.perf_counter()
    result = call(*inputs)
    times.append(time.perf_counter() - start)
distance = float(result) if task == "emd2" else None
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1.024e-3
print(json.dumps({"seconds": min(times), "distance": distance, "megabytes": megabytes}))
