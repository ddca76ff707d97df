//! R0, the theorems, ensembles and sweeps.
