% The models of ../models.rs for GNU Prolog. Prints the answer of the one named.

:- initialization(main).

main :- argument_value(1, Name), solve(Name, Answer), write(Answer), nl, halt.

datum(Seed, Limit, Datum) :-
    Datum is (Seed * Seed mod 10007 * 7919 + Seed * 104729 + 13) mod 1000003 mod Limit.

vars(N, Min, Max, Vars) :- length(Vars, N), fd_domain(Vars, Min, Max).

count(Vars, _) :- g_assign(count, 0), fd_labeling(Vars), g_inc(count), fail.
count(_, Count) :- g_read(count, Count).

% Branch and bound in place, as the others do: after each value the bound so far is imposed.
least(Vars, Objective, _) :-
    g_assign(least, 1000000), bounded(Vars, Objective), g_assign(least, Objective), fail.
least(_, _, Least) :- g_read(least, Least).

bounded([], _).
bounded([X|Xs], Objective) :- integer(X), !, bounded(Xs, Objective).
bounded([X|Xs], Objective) :-
    fd_min(X, Value),
    (   X = Value, bounded(Xs, Objective)
    ;   g_read(least, Least), Objective #< Least, X #> Value, bounded([X|Xs], Objective)
    ).

solve('queens-28', Answer) :- queens(28, Qs), fd_labeling(Qs), weigh(Qs, 1, Answer).
solve('queens-13', Answer) :- queens(13, Qs), count(Qs, Answer).
solve('queens-terms', Answer) :- solve('queens-13', Answer).
solve('magic-square', Answer) :-
    fd_set_vector_max(16), Cells = [A,B,C,D,E,F,G,H,I,J,K,L,M,N,O,P],
    fd_domain(Cells, 1, 16), fd_all_different(Cells),
    A+B+C+D #= 34, E+F+G+H #= 34, I+J+K+L #= 34, M+N+O+P #= 34,
    A+E+I+M #= 34, B+F+J+N #= 34, C+G+K+O #= 34, D+H+L+P #= 34,
    A+F+K+P #= 34, D+G+J+M #= 34,
    count(Cells, Answer).
solve(golomb, Answer) :-
    fd_set_vector_max(100), vars(10, 0, 100, Marks), Marks = [0|_], last(Marks, Last),
    gaps(Marks, Gaps), fd_all_different(Gaps), least(Marks, Last, Answer).
solve('magic-series', Answer) :-
    fd_set_vector_max(99), vars(100, 0, 99, Series), occurrences(Series, 0, Series),
    count(Series, Answer).
solve('market-split', Answer) :-
    vars(26, 0, 1, Taken), split(Taken, 0), split(Taken, 26), split(Taken, 52),
    count(Taken, Answer).
solve(pythagoras, Answer) :-
    fd_set_vector_max(2000), vars(3, 1, 2000, [A, B, C]), A**2 + B**2 #= C**2, A #=< B,
    least_first([A, B, C], Answer).
solve('job-shop', Answer) :-
    fd_domain(Makespan, 0, 999), vars(56, 0, 999, Starts),
    tasks(Starts, 0, Makespan, Decisions, [Makespan|Starts]), least(Decisions, Makespan, Answer).
solve(tables, Answer) :- fd_set_vector_max(511), vars(22, 0, 7, Xs), tables(0, Xs), count(Xs, Answer).
solve('all-interval', Answer) :-
    fd_set_vector_max(10), vars(11, 0, 10, Notes), vars(10, 1, 10, Steps), steps(Notes, Steps),
    fd_all_different(Notes), fd_all_different(Steps), count(Notes, Answer).
solve(hexagon, Answer) :-
    fd_set_vector_max(22), Cells = [A,B,C,D,E,F,G,H,I,J,K,L,M,N,O,P,Q,R,S],
    fd_domain(Cells, 1, 22), fd_all_different(Cells),
    A+B+C #= 44, D+E+F+G #= 44, H+I+J+K+L #= 44, M+N+O+P #= 44, Q+R+S #= 44,
    A+D+H #= 44, B+E+I+M #= 44, C+F+J+N+Q #= 44, G+K+O+R #= 44, L+P+S #= 44,
    C+G+L #= 44, B+F+K+P #= 44, A+E+J+O+S #= 44, D+I+N+R #= 44, H+M+Q #= 44,
    count(Cells, Answer).
solve(dense, Answer) :-
    vars(11, 0, 9, Digits), plant(Digits, 50), plant(Digits, 61), plant(Digits, 72),
    plant(Digits, 83), count(Digits, Answer).
solve(written, Answer) :-
    Xs = [A,B,C,D,E,F,G], fd_domain(Xs, 0, 28),
    76706*A + 23445*C + 67921*D + 91003*F #= 48224*B + 34121*E + 58301*G + 547057,
    13057*A + 87059*B + 55113*D + 47276*G #= 29101*C + 71219*E + 22128*F + 1169813,
    60113*A + 36870*D + 62646*E + 15212*G #= 29475*B + 84421*C + 49278*F + 118598,
    count(Xs, Answer).
solve(langford, Answer) :-
    fd_set_vector_max(40), vars(22, 1, 22, Places), twins(Places, 2), fd_all_different(Places),
    count(Places, Answer).
solve(partition, Answer) :-
    fd_set_vector_max(28), vars(14, 1, 28, Left), vars(14, 1, 28, Right), Left = [1|_],
    append(Left, Right, Numbers), fd_all_different(Numbers), half(Left), half(Right),
    count(Numbers, Answer).

% Counts with `x = v`, else `x > v`, which on wide domains is far quicker than trying each value.
least_first(Vars, _) :- g_assign(count, 0), stepwise(Vars), g_inc(count), fail.
least_first(_, Count) :- g_read(count, Count).

stepwise([]).
stepwise([X|Xs]) :- integer(X), !, stepwise(Xs).
stepwise([X|Xs]) :- fd_min(X, Value), ( X = Value, stepwise(Xs) ; X #> Value, stepwise([X|Xs]) ).

queens(N, Qs) :- fd_set_vector_max(N), vars(N, 1, N, Qs), safe(Qs).

safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).

apart([], _, _).
apart([Y|Ys], X, I) :- fd_tell(no_attack(X, Y, I)), Next is I + 1, apart(Ys, X, Next).

weigh([], _, 0).
weigh([Q|Qs], I, Sum) :- Next is I + 1, weigh(Qs, Next, Rest), Sum is Rest + I * Q.

gaps([], []).
gaps([Mark|Marks], Gaps) :- gaps_from(Marks, Mark, Gaps, Rest), gaps(Marks, Rest).

gaps_from([], _, Gaps, Gaps).
gaps_from([To|Marks], From, [Gap|Gaps], Rest) :-
    fd_domain(Gap, 1, 100), From + Gap #= To, gaps_from(Marks, From, Gaps, Rest).

occurrences([], _, _).
occurrences([Times|Rest], Value, Series) :-
    matches(Series, Value, Sum), Sum #= Times, Next is Value + 1, occurrences(Rest, Next, Series).

matches([], _, 0).
matches([X|Xs], Value, Is + Sum) :- X #= Value #<=> Is, matches(Xs, Value, Sum).

split(Taken, Seed) :- weighted(Taken, Seed, Sum, Total), Half is Total // 2, Sum #= Half.

weighted([], _, 0, 0).
weighted([X|Xs], Seed, Weight * X + Sum, Total) :-
    datum(Seed, 60, Datum), Weight is Datum + 1, Next is Seed + 1,
    weighted(Xs, Next, Sum, Rest), Total is Rest + Weight.

task(Task, Length, Machine) :-
    datum(Task + 3, 20, Datum), Length is Datum + 1, Job is Task // 7,
    datum(Job, 6, Stride), Machine is (Task * (Stride + 1) + Job) mod 7.

tasks([], _, _, Orders, Orders).
tasks([Start|Starts], A, Makespan, Orders, End) :-
    task(A, Length, Machine), B is A + 1,
    ( B mod 7 =:= 0 -> Next = Makespan ; Starts = [Next|_] ),
    Start + Length #=< Next,
    orders(Starts, B, Start, Length, Machine, Orders, Rest),
    tasks(Starts, B, Makespan, Rest, End).

orders([], _, _, _, _, Orders, Orders).
orders([Other|Starts], B, Start, Length, Machine, Orders, End) :-
    (   task(B, OtherLength, Machine)
    ->  Start + Length #> Other #<=> Swapped, Other + OtherLength #=< Start #<=> Swapped,
        Orders = [Swapped|Rest]
    ;   Orders = Rest
    ),
    Next is B + 1, orders(Starts, Next, Start, Length, Machine, Rest, End).

tables(44, _) :- !.
tables(K, Xs) :-
    findall([A, B, C], row(K, A, B, C), Rows), datum(K, 7, Datum),
    I is K mod 22, J is (K + Datum + 1) mod 22, L is (K + 3 * (Datum + 1)) mod 22,
    nth0(I, Xs, X), nth0(J, Xs, Y), nth0(L, Xs, Z),
    fd_relation(Rows, [X, Y, Z]), Next is K + 1, tables(Next, Xs).

row(K, A, B, C) :-
    between(0, 511, Row), Seed is 512 * K + Row, datum(Seed, 100, Datum), Datum < 38,
    A is Row // 64, B is Row // 8 mod 8, C is Row mod 8.

steps([_], []).
steps([A, B|Notes], [Step|Steps]) :- Step #= dist(A, B), steps([B|Notes], Steps).

plant(Digits, Seed) :- planted(Digits, Seed, 5, Sum, Total), Sum #= Total.

planted([], _, _, 0, 0).
planted([X|Xs], Seed, Place, Weight * X + Sum, Total) :-
    datum(Seed, 199999, Datum), Weight is Datum - 99999, datum(Place, 10, Digit),
    NextSeed is Seed + 1, NextPlace is Place + 1,
    planted(Xs, NextSeed, NextPlace, Sum, Rest), Total is Rest + Weight * Digit.

twins([], _).
twins([First, Second|Places], Gap) :- Second #=# First + Gap, Next is Gap + 1, twins(Places, Next).

half(Numbers) :- rising(Numbers), powers(Numbers, Sum, Squares), Sum #= 203, Squares #= 3857.

rising([_]).
rising([A, B|Rest]) :- A #< B, rising([B|Rest]).

powers([], 0, 0).
powers([X|Xs], X + Sum, Square + Squares) :- Square #= X ** 2, powers(Xs, Sum, Squares).
