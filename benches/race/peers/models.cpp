// The models of ../models.rs for Gecode. Prints the answer and the failures of the one named.

#include <gecode/int.hh>
#include <gecode/minimodel.hh>
#include <gecode/search.hh>

#include <iostream>
#include <map>
#include <string>

using namespace Gecode;

struct Model : Space {
  IntVarArray kept;  // Only what is read from a solution, so that a clone is small.
  Model() {}
  Model(Model& other) : Space(other) { kept.update(*this, other.kept); }
  Space* copy() override { return new Model(*this); }
  void constrain(const Space& best) override {
    rel(*this, kept[0], IRT_LE, static_cast<const Model&>(best).kept[0].val());
  }
  void keep(const IntVarArgs& vars) { kept = IntVarArray(*this, vars); }
  void label(const IntVarArgs& vars) { branch(*this, vars, INT_VAR_NONE(), INT_VAL_MIN()); }
  void label(const BoolVarArgs& vars) { branch(*this, vars, BOOL_VAR_NONE(), BOOL_VAL_MIN()); }
};

static int datum(long seed, long limit) {
  return (seed * seed % 10007 * 7919 + seed * 104729 + 13) % 1000003 % limit;
}

static IntVarArgs queens(Model& m, int n) {
  IntVarArgs q(m, n, 1, n);
  distinct(m, q);
  distinct(m, IntArgs::create(n, 0, 1), q);
  distinct(m, IntArgs::create(n, 0, -1), q);
  m.label(q);
  return q;
}

static void magic_square(Model& m) {
  IntVarArgs cells(m, 16, 1, 16);
  distinct(m, cells);
  for (int i = 0; i < 4; i++) {
    linear(m, cells.slice(4 * i, 1, 4), IRT_EQ, 34);
    linear(m, cells.slice(i, 4, 4), IRT_EQ, 34);
  }
  linear(m, cells.slice(0, 5, 4), IRT_EQ, 34);
  linear(m, cells.slice(3, 3, 4), IRT_EQ, 34);
  m.label(cells);
}

static void golomb(Model& m) {
  IntVarArgs marks(m, 10, 0, 100), gaps;
  rel(m, marks[0], IRT_EQ, 0);
  for (int i = 0; i < 10; i++)
    for (int j = i + 1; j < 10; j++) {
      IntVar gap(m, 1, 100);
      rel(m, gap == marks[j] - marks[i]);
      gaps << gap;
    }
  distinct(m, gaps);
  m.label(marks);
  m.keep({marks[9]});
}

static void magic_series(Model& m) {
  IntVarArgs series(m, 100, 0, 99);
  for (int value = 0; value < 100; value++) {
    BoolVarArgs is(m, 100, 0, 1);
    for (int i = 0; i < 100; i++) rel(m, series[i], IRT_EQ, value, is[i]);
    linear(m, is, IRT_EQ, series[value]);
  }
  m.label(series);
}

static void market_split(Model& m) {
  const int n = 26;
  IntVarArgs taken(m, n, 0, 1);
  for (int row = 0; row < 3; row++) {
    IntArgs weights(n);
    int total = 0;
    for (int i = 0; i < n; i++) total += weights[i] = 1 + datum(row * n + i, 60);
    linear(m, weights, taken, IRT_EQ, total / 2);
  }
  m.label(taken);
}

static void pythagoras(Model& m) {
  IntVarArgs x(m, 3, 1, 2000);
  rel(m, sqr(x[0]) + sqr(x[1]) == sqr(x[2]));
  rel(m, x[0] <= x[1]);
  m.label(x);
}

static void job_shop(Model& m) {
  const int jobs = 8, machines = 7, tasks = jobs * machines;
  IntVar makespan(m, 0, 999);
  IntVarArgs starts(m, tasks, 0, 999);
  BoolVarArgs orders;
  auto length = [](int task) { return 1 + datum(task + 3, 20); };
  auto machine = [](int task) {
    return (task * (1 + datum(task / machines, 6)) + task / machines) % machines;
  };
  for (int a = 0; a < tasks; a++) {
    rel(m, starts[a] + length(a) <= ((a + 1) % machines ? starts[a + 1] : makespan));
    for (int b = a + 1; b < tasks; b++)
      if (machine(a) == machine(b)) {
        BoolVar swapped(m, 0, 1);
        linear(m, IntArgs({1, -1}), IntVarArgs({starts[a], starts[b]}), IRT_GR, -length(a), swapped);
        linear(m, IntArgs({1, -1}), IntVarArgs({starts[b], starts[a]}), IRT_LQ, -length(b), swapped);
        orders << swapped;
      }
  }
  m.label(orders);
  m.label(IntVarArgs({makespan}) + starts);
  m.keep({makespan});
}

static void tables(Model& m) {
  const int n = 22;
  IntVarArgs x(m, n, 0, 7);
  for (int k = 0; k < 2 * n; k++) {
    TupleSet rows(3);
    for (int row = 0; row < 512; row++)
      if (datum(512 * k + row, 100) < 38) rows.add({row / 64, row / 8 % 8, row % 8});
    rows.finalize();
    int first = k % n, step = 1 + datum(k, 7);
    extensional(m, IntVarArgs({x[first], x[(first + step) % n], x[(first + 3 * step) % n]}), rows);
  }
  m.label(x);
}

static void all_interval(Model& m) {
  const int n = 11;
  IntVarArgs notes(m, n, 0, n - 1), steps(m, n - 1, 1, n - 1);
  for (int i = 0; i < n - 1; i++) abs(m, expr(m, notes[i + 1] - notes[i]), steps[i]);
  distinct(m, notes);
  distinct(m, steps);
  m.label(notes);
}

static void hexagon(Model& m) {
  IntVarArgs cells(m, 19, 1, 22);
  distinct(m, cells);
  for (std::string line : {"abc", "defg", "hijkl", "mnop", "qrs", "adh", "beim", "cfjnq", "gkor",
                           "lps", "cgl", "bfkp", "aejos", "dinr", "hmq"}) {
    IntVarArgs terms;
    for (char cell : line) terms << cells[cell - 'a'];
    linear(m, terms, IRT_EQ, 44);
  }
  m.label(cells);
}

static void dense(Model& m) {
  const int n = 11;
  IntVarArgs digits(m, n, 0, 9);
  for (int row = 0; row < 4; row++) {
    IntArgs weights(n);
    int total = 0;
    for (int i = 0; i < n; i++) {
      weights[i] = datum(row * n + i + 50, 199999) - 99999;
      total += weights[i] * datum(i + 5, 10);
    }
    linear(m, weights, digits, IRT_EQ, total);
  }
  m.label(digits);
}

static void written(Model& m) {
  IntVarArgs x(m, 7, 0, 28);
  linear(m, IntArgs({76706, -48224, 23445, 67921, -34121, 91003, -58301}), x, IRT_EQ, 547057);
  linear(m, IntArgs({13057, 87059, -29101, 55113, -71219, -22128, 47276}), x, IRT_EQ, 1169813);
  linear(m, IntArgs({60113, -29475, -84421, 36870, 62646, -49278, 15212}), x, IRT_EQ, 118598);
  m.label(x);
}

static void langford(Model& m) {
  const int n = 11;
  IntVarArgs places(m, 2 * n, 1, 2 * n);
  for (int k = 1; k <= n; k++)
    linear(m, IntArgs({1, -1}), IntVarArgs({places[2 * k - 1], places[2 * k - 2]}), IRT_EQ, k + 1,
           IPL_DOM);
  distinct(m, places);
  m.label(places);
}

static void partition(Model& m) {
  const int n = 14;
  IntVarArgs numbers(m, 2 * n, 1, 2 * n);
  rel(m, numbers[0], IRT_EQ, 1);
  distinct(m, numbers);
  for (int first : {0, n}) {
    IntVarArgs half = numbers.slice(first, 1, n), squares(m, n, 1, 4 * n * n);
    rel(m, half, IRT_LE);
    for (int i = 0; i < n; i++) sqr(m, half[i], squares[i]);
    linear(m, half, IRT_EQ, n * (2 * n + 1) / 2);
    linear(m, squares, IRT_EQ, n * (2 * n + 1) * (4 * n + 1) / 6);
  }
  m.label(numbers);
}

enum Goal { FIRST, COUNT, LEAST };

template <class Engine>
static void solve(Model* root, Goal goal) {
  Search::Options options;
  options.c_d = 1;  // On these models recomputation is no quicker, and it changes a tree with bounds.
  Engine engine(root, options);
  long answer = 0;
  while (Model* solution = engine.next()) {
    if (goal == COUNT) answer++;
    if (goal == LEAST) answer = solution->kept[0].val();
    if (goal == FIRST)
      for (int i = 0; i < solution->kept.size(); i++) answer += (i + 1) * solution->kept[i].val();
    delete solution;
    if (goal == FIRST) break;
  }
  std::cout << answer << ' ' << engine.statistics().fail << '\n';
}

int main(int, char** argv) {
  struct Entry {
    void (*state)(Model&);
    Goal goal;
  };
  const std::map<std::string, Entry> models = {
      {"queens-28", {[](Model& m) { m.keep(queens(m, 28)); }, FIRST}},
      {"queens-13", {[](Model& m) { queens(m, 13); }, COUNT}},
      {"queens-terms", {[](Model& m) { queens(m, 13); }, COUNT}},
      {"magic-square", {magic_square, COUNT}},
      {"golomb", {golomb, LEAST}},
      {"magic-series", {magic_series, COUNT}},
      {"market-split", {market_split, COUNT}},
      {"pythagoras", {pythagoras, COUNT}},
      {"job-shop", {job_shop, LEAST}},
      {"tables", {tables, COUNT}},
      {"all-interval", {all_interval, COUNT}},
      {"hexagon", {hexagon, COUNT}},
      {"dense", {dense, COUNT}},
      {"written", {written, COUNT}},
      {"langford", {langford, COUNT}},
      {"partition", {partition, COUNT}},
  };
  const Entry& entry = models.at(argv[1]);
  Model* root = new Model;
  entry.state(*root);
  if (entry.goal == LEAST) solve<BAB<Model>>(root, entry.goal);
  else solve<DFS<Model>>(root, entry.goal);
}
