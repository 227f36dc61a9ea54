"""Times SciPy, POT or kmedoids. Arguments: the task, the rounds, the number to keep, the columns, and files of doubles."""
import json
import resource
import sys
import time

import numpy

task, rounds, count, columns, *paths = sys.argv[1:]
inputs = [numpy.fromfile(path).reshape(-1, int(columns)) for path in paths]

if task == "pdist":
    from scipy.spatial.distance import pdist as call
elif task == "floyd_warshall":
    from scipy.sparse.csgraph import floyd_warshall as call
elif task in ("pam_build", "fasterpam"):
    import kmedoids

    def call(points):
        # A matrix product is the fastest way to the distances that NumPy has.
        matrix = points @ points.T
        squares = matrix.diagonal().copy()
        matrix *= -2
        matrix += squares[:, None]
        matrix += squares
        numpy.sqrt(numpy.maximum(matrix, 0, out=matrix), out=matrix)
        options = {"random_state": 1, "n_cpu": 1} if task == "fasterpam" else {}
        return getattr(kmedoids, task)(matrix, int(count), **options).loss / len(points)
else:
    import ot

    def call(a, b):
        return ot.emd2([], [], ot.dist(a, b, "euclidean"), numItermax=10**9)


times = []
for _ in range(int(rounds)):
    start = time.perf_counter()
    result = call(*inputs)
    times.append(time.perf_counter() - start)
distance = float(result) if numpy.ndim(result) == 0 else None
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1.024e-3
print(json.dumps({"seconds": min(times), "distance": distance, "megabytes": megabytes}))
