# Times pandas on one file. It only makes a table: no dates are parsed, and nothing is cut into scenarios.
import json
import resource
import sys
import time

import pandas

start = time.perf_counter()
pandas.read_csv(sys.argv[1])
seconds = time.perf_counter() - start
print(json.dumps({"seconds": seconds, "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3}))
