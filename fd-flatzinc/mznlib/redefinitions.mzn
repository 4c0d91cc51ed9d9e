% Set variables become arrays of Booleans.
include "nosets.mzn";

% This library must declare no half reification, such as `int_le_imp`. MiniZinc 2.6.4 and 2.10 would
% also use it outside positive contexts, as in `(a > 0) * k >= 0`, and so admit false solutions.
