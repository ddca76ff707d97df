//! Linear analysis of a model.
