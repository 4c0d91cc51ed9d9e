% This has a propagator, and needs no decomposition.
predicate int_pow_fixed(var int: x, int: y, var int: z);
