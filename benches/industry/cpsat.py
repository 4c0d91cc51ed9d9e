"""The models of the examples in CP-SAT's idiom, for the benchmarks `industry` and `shops`.

The argument is a file of three lines: the settings, the data and the side rules. `run.rs` writes it, and reads what this
prints. Each model gives the expressions of an answer, in the order that `case.rs` describes, and the objective.
"""
import ast
import collections
import re
import resource
import sys
import time

from ortools.sat.python import cp_model


def shop(model, jobs):
    horizon = sum(duration for job in jobs for step in job for _, duration in step)
    machines, answer, makespan = collections.defaultdict(list), [], model.new_int_var(0, horizon, "")
    for job in jobs:
        ready = 0
        for step in job:
            start = model.new_int_var(0, horizon, "")
            model.add(ready <= start)
            length = model.new_int_var_from_domain(cp_model.Domain.from_values([duration for _, duration in step]), "")
            chosen = [model.new_bool_var("") for _ in step]
            model.add_exactly_one(chosen)
            for (machine, duration), is_chosen in zip(step, chosen):
                model.add(length == duration).only_enforce_if(is_chosen)
                machines[machine].append(model.new_optional_fixed_size_interval_var(start, duration, is_chosen, ""))
                answer += [start, is_chosen]
            ready = start + length
        model.add(ready <= makespan)
    for tasks in machines.values():
        model.add_no_overlap(tasks)
    return answer, makespan


def project(model, data):
    capacities, jobs = data
    *starts, makespan = (model.new_int_var(0, sum(job[0] for job in jobs), "") for _ in range(len(jobs) + 1))
    for start, (duration, _, successors) in zip(starts, jobs):
        for later in [starts[job] for job in successors] or [makespan]:
            model.add(start + duration <= later)
    tasks = [model.new_fixed_size_interval_var(start, job[0], "") for start, job in zip(starts, jobs)]
    for number, capacity in enumerate(capacities):
        model.add_cumulative(tasks, [job[1][number] for job in jobs], capacity)
    return starts, makespan


def arcs_of(model, distances):
    """A literal for each arc, the successor of each node, and the length."""
    nodes = range(len(distances))
    arcs = {(a, b): model.new_bool_var("") for a in nodes for b in nodes if a != b}
    following = [sum(b * arcs[a, b] for b in nodes if b != a) for a in nodes]
    return arcs, following, cp_model.LinearExpr.weighted_sum(list(arcs.values()), [distances[a][b] for a, b in arcs])


def tour(model, distances):
    arcs, following, length = arcs_of(model, distances)
    model.add_circuit([(*arc, is_used) for arc, is_used in arcs.items()])
    return following, length


def routing(model, data):
    vans, capacity, places, shipments, distances = data
    (arcs, following, length), customers = arcs_of(model, distances), range(1, len(places))
    model.add_multiple_circuit([(*arc, is_used) for arc, is_used in arcs.items()])
    model.add(sum(arcs[0, b] for b in customers) <= vans)
    times = [model.new_int_var(opens, closes, "") for _, opens, closes, _ in places]
    # An instance has demands or shipments and never both, so each can count as a load that is taken on.
    taken = [place[0] for place in places]
    openers = [model.new_int_var(0, len(places), "") for _ in places]
    for pickup, delivery, amount in shipments:
        taken[pickup], taken[delivery] = amount, -amount
        model.add(openers[pickup] == openers[delivery])
        model.add(times[pickup] + places[pickup][3] + distances[pickup][delivery] <= times[delivery])
    loads = [model.new_int_var(max(0, own), capacity, "") for own in taken]
    for (a, b), is_used in arcs.items():
        model.add((times[a] + places[a][3] if a else places[0][1]) + distances[a][b] <= times[b]).only_enforce_if(is_used)
        if a and b:
            model.add(loads[a] + taken[b] <= loads[b]).only_enforce_if(is_used)
        if shipments and b:
            model.add(openers[b] == (openers[a] if a else b)).only_enforce_if(is_used)
    # Visits count from 0, so a return to the depot is -1, which is no visit either.
    return [following[a] - 1 for a in customers] + [(b * arcs[0, b]) - 1 for b in customers], length


def roster(model, data):
    days, shifts, staff, requests, cover = data
    on = [[[model.new_bool_var("") for _ in shifts] for _ in range(days)] for _ in staff]
    for own, (most_shifts, minutes, (longest, shortest_run, shortest_rest), most_weekends, days_off) in zip(on, staff):
        rests = [model.new_int_var(int(day in days_off), 1, "") for day in range(days)]
        for day, rest in zip(own, rests):
            model.add_exactly_one([*day, rest])
        for number, (_, banned) in enumerate(shifts):
            model.add(sum(day[number] for day in own) <= most_shifts[number])
            for today, tomorrow in zip(own, own[1:]):
                model.add_at_most_one([today[number], *(tomorrow[shift] for shift in banned)])
        model.add_linear_constraint(sum(shift[0] * x for day in own for shift, x in zip(shifts, day)), *minutes)
        for first in range(days - longest):
            model.add_bool_or(rests[first:first + longest + 1])
        for states, shortest in (rests, shortest_rest), ([~rest for rest in rests], shortest_run):
            for first in range(1, days):
                model.add_bool_and(states[first + 1:first + shortest]).only_enforce_if(~states[first - 1], states[first])
        weekends = [model.new_bool_var("") for _ in range(5, days, 7)]
        for week, is_worked in enumerate(weekends):
            model.add_bool_and(rests[7 * week + 5:7 * week + 7]).only_enforce_if(~is_worked)
        model.add(sum(weekends) <= most_weekends)
    cost = sum(weight * (1 - on[who][day][shift] if is_on else on[who][day][shift]) for who, day, shift, is_on, weight in requests)
    for day, shift, wanted, under, over in cover:
        lacking, spare = model.new_int_var(0, wanted, ""), model.new_int_var(0, len(staff), "")
        model.add(sum(own[day][shift] for own in on) + lacking - spare == wanted)
        cost += under * lacking + over * spare
    return [x for own in on for day in own for x in day], cost


def add_rule(model, answer, name, *arguments):
    if name == "Before":
        first, gap, second = arguments
        model.add(answer[first] + gap <= answer[second])
        return
    avoided = [model.new_bool_var("") for _ in arguments]
    for (place, value), is_avoided in zip(arguments, avoided):
        model.add(answer[place] != value).only_enforce_if(is_avoided)
    model.add_bool_or(avoided)


class Reporter(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self):
        print("solution", time.monotonic() - began, round(self.objective_value))


with open(sys.argv[1]) as file:
    (name, seconds, threads, seed, interleaves), data, rules = (
        ast.literal_eval(re.sub(r"([A-Z]\w+)\(", r"('\1', ", line)) for line in file)
began, model, solver = time.monotonic(), cp_model.CpModel(), cp_model.CpSolver()
answer, objective = {own.__name__: own for own in (shop, project, tour, routing, roster)}[name](model, data)
for rule in rules:
    add_rule(model, answer, *rule)
model.minimize(objective)
solver.parameters.num_workers, solver.parameters.random_seed = threads, seed
solver.parameters.interleave_search = bool(interleaves)
solver.parameters.max_time_in_seconds = max(0, seconds - (time.monotonic() - began))
status = solver.solve(model, Reporter())
if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
    print("values", *(solver.value(x) for x in answer))
    print("bound", round(solver.best_objective_bound))
elif status != cp_model.UNKNOWN:
    sys.exit(f"CP-SAT ends with {solver.status_name(status)}")
print("searched", solver.wall_time)
print("memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
