"""Solves the relaxation of an MPS file by HiGHS's dual simplex method on one thread: `highs.py FILE on|off`.

The last argument switches presolve. It prints the optimum, the pivots and the seconds of processor time.
"""
import sys
import time

import highspy

path, presolve = sys.argv[1:]
times = []
while len(times) < 5 and sum(times) < 0.5:
    highs = highspy.Highs()
    options = dict(output_flag=False, threads=1, solver="simplex", simplex_strategy=1, presolve=presolve, time_limit=120.0)
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.readModel(path)
    relaxation = highs.getLp()
    relaxation.integrality_, relaxation.offset_ = [], 0
    highs.passModel(relaxation)
    start = time.process_time()
    highs.run()
    times.append(time.process_time() - start)
info, is_solved = highs.getInfo(), highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
print(info.objective_function_value if is_solved else "nan", info.simplex_iteration_count, min(times))
