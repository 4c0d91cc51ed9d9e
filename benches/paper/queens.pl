% The paper's queens for SWI-Prolog. Prints the seconds that stating and solving take.

:- use_module(library(clpfd)).
:- initialization(main, main).

main([Size, Select]) :-
    atom_number(Size, N),
    get_time(Start),
    length(Rows, N), Rows ins 1..N, safe(Rows), once(labeling([Select], Rows)),
    get_time(End),
    Seconds is End - Start,
    format("~6f~n", [Seconds]).

safe([]).
safe([X|Rest]) :- foldl(no_attack(X), Rest, 1, _), safe(Rest).

no_attack(X, Y, I, Next) :- X #\= Y, X #\= Y + I, X + I #\= Y, Next is I + 1.
